import source from '../../../../shaders/hierarchy/condense.wgsl?kernels';
import type { Column } from '../../columns/column.ts';
import { prefixSums } from '../../columns/fold.ts';
import { filled } from '../../columns/move.ts';
import { type Read, readColumn, readColumns } from '../../columns/read.ts';
import { defineSteps } from '../../columns/step.ts';
import { tidied } from '../../engine.ts';
import { jumpToRoots } from '../forest-roots.ts';
import type { Dendrogram } from './dendrogram.ts';

const steps = defineSteps(source);

/** A row for each cluster of a `CondensedTree`, and nothing for each point. */
export interface ClusterTable {
  readonly parents: Int32Array;
  readonly sizes: Int32Array;
  readonly births: Float64Array;
  readonly stabilities: Float64Array;
  /** The least distance above zero at which a point leaves it, or Infinity. */
  readonly leastExits: Float32Array;
  /** 1 if a point stays in it down to zero. */
  readonly endsInCopies: Uint8Array;
}

/** A condensed tree whose rows for each point stay on the backend. */
export interface Condensed {
  readonly clusters: ClusterTable;
  readonly lastClusters: Column<Int32Array>;
  readonly exits: Column<Float32Array>;
}

/** As the shader describes them. They may have spare rows. */
interface ClusterColumns {
  readonly splitCount: Column<Uint32Array>;
  readonly clusterParents: Column<Int32Array>;
  readonly clusterSizes: Column<Int32Array>;
  readonly births: Column<Float32Array>;
  readonly leastExits: Column<Float32Array>;
  readonly spans: Column<Uint32Array>;
}

/** So many spare rows cost less than a wait for the number of clusters. */
const MOST_SPARE_ROWS = 2 ** 12;
const INFINITY_BITS = 0x7f800000;

/** Adds to the device's sums what the points that pass on to a child have earned. */
function tableOf({ splitCount, spans, ...read }: Read<ClusterColumns>): ClusterTable {
  const count = 2 * splitCount[0] + 1;
  const [parents, sizes] = [read.clusterParents.slice(0, count), read.clusterSizes.slice(0, count)];
  const births = new Float64Array(read.births.subarray(0, count)).fill(Infinity, 0, 1);
  const leastExits = read.leastExits.subarray(0, count);
  const [stabilities, endsInCopies] = [new Float64Array(count), new Uint8Array(count)];
  for (let cluster = 0; cluster < count; cluster++) {
    const sum = spans[3 * cluster] + 2 ** 32 * spans[3 * cluster + 1] + 2 ** 64 * spans[3 * cluster + 2];
    const unit = 2 ** (-63 - Math.floor(Math.log2(leastExits[cluster])));
    endsInCopies[cluster] = spans[3 * cluster + 2] >>> 31;
    stabilities[cluster] = endsInCopies[cluster] ? Infinity : sum * unit;
    const parent = parents[cluster];
    if (parent >= 0) stabilities[parent] += sizes[cluster] * (1 / births[cluster] - 1 / births[parent]);
  }
  return { parents, sizes, births, stabilities, leastExits, endsInCopies };
}

/** Condenses by pointer jumping. It has kernels only: the host's walk in `condense` is its twin. */
export const condenseOnDevice = tidied(
  async (engine, tree: Dendrogram, leastSize: number): Promise<Condensed> => {
    const { count } = tree.sizes;
    const pointCount = count + 1;
    const minClusterSize = Math.min(leastSize, pointCount);
    const [splits, anchors, tops, numbers] = [0, 1, 2, 3].map(() => engine.reserve(Uint32Array, count));
    const merges = { ...tree, splits, anchors, tops, numbers, pointCount, minClusterSize };
    await steps.flagSplits(engine, count, merges);
    const { sums: splitsBelow, total: splitCount } = await prefixSums(engine, splits);
    await steps.numberTopMerges(engine, count, { ...merges, splitsBelow, splitCount });
    await steps.linkMergesUpward(engine, count, merges);
    await jumpToRoots(engine, anchors, minClusterSize);
    await jumpToRoots(engine, tops);

    const most = 2 * Math.floor(pointCount / minClusterSize) - 1;
    const rows = most <= MOST_SPARE_ROWS ? most : 2 * (await readColumn(engine, splitCount))[0] + 1;
    const clusters = {
      splitCount,
      clusterParents: engine.reserve(Int32Array, rows),
      clusterSizes: engine.reserve(Int32Array, rows),
      births: engine.reserve(Float32Array, rows),
      leastExits: await filled(engine, Float32Array, rows, INFINITY_BITS),
      spans: engine.zeros(Uint32Array, rows, 3),
    };
    const points = {
      lastClusters: engine.reserve(Int32Array, pointCount),
      exits: engine.reserve(Float32Array, pointCount),
    };
    const values = { ...merges, ...clusters, ...points };
    await steps.describeCondensed(engine, count, values);
    await steps.findExits(engine, pointCount, values);
    await steps.addUpSpans(engine, pointCount, values, 32);
    return { clusters: tableOf(await readColumns(engine, clusters)), ...points };
  },
);

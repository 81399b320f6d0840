import type { Column } from '../../../backend/columns/column.ts';
import { readColumns } from '../../../backend/columns/read.ts';
import { type Engine, tidied } from '../../../backend/engine.ts';
import { type Condensed, condenseOnDevice } from '../../../backend/passes/hierarchy/condense.ts';
import {
  dendrogram,
  linkageMatrix,
  MERGE_WORDS,
  type RankedEdges,
} from '../../../backend/passes/hierarchy/dendrogram.ts';
import { staysOnHost } from '../../../backend/tuning.ts';
import { mergesOfEdges } from '../../../hierarchy/tree.ts';
import { condense } from './condensed-tree.ts';

interface Hierarchy extends Condensed {
  /** The words of a `Tree`'s merges, if they are wanted. */
  readonly merges: Column<Uint32Array> | undefined;
}

/** With fewer points, the host is done before it could have queued the device's steps. */
const LEAST_FOR_DEVICE = 2 ** 13;
/** The most words for each point in one of the device's tables. */
const WIDEST_TABLE = 3;

function suitsDevice(engine: Engine, { from }: RankedEdges): boolean {
  if (engine.backend === 'cpu' || from.count === 0 || staysOnHost(engine, from.count, LEAST_FOR_DEVICE))
    return false;
  // The spare block is for the point that the edges fall short by.
  return engine.fitsTable(WIDEST_TABLE * (from.room + 8));
}

/** The single-linkage tree of a spanning tree, and its condensed form. */
export const buildHierarchy = tidied(
  async (engine, edges: RankedEdges, minClusterSize: number, wantsMerges: boolean): Promise<Hierarchy> => {
    if (suitsDevice(engine, edges)) {
      const tree = await dendrogram(engine, edges);
      const condensed = await condenseOnDevice(engine, tree, minClusterSize);
      return { ...condensed, merges: wantsMerges ? await linkageMatrix(engine, tree) : undefined };
    }
    const merges = mergesOfEdges(await readColumns(engine, { ...edges }));
    await engine.tick(0.5);
    const { clusters, lastClusters, exits } = condense(merges, minClusterSize);
    return {
      clusters,
      lastClusters: engine.upload(lastClusters),
      exits: engine.upload(exits),
      merges: wantsMerges ? engine.upload(new Uint32Array(merges.buffer), MERGE_WORDS) : undefined,
    };
  },
);

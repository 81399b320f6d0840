import wgsl from '../../../shaders/cluster-distances.wgsl?raw';
import wasm from '../../../wasm/cluster-distances.ts?wasm';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { asFloats, LARGEST_FLOAT } from '../../math/float.ts';
import { indicesWhere } from '../../math/order.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { otherSet, type Queries, searchByRows } from '../search/by-rows.ts';
import { alignSegments, QUAD } from '../search/segments.ts';

/** The values of `statistic` in the shader. */
const STATISTICS = { sum: 0, least: 1, greatest: 2 };

export interface ClusterDistances {
  /** The rows of each cluster. A row is in one at most. */
  readonly members: readonly Uint32Array[];
  /** Of no distances at all, the least is Infinity and the others are 0. */
  readonly statistic: keyof typeof STATISTICS;
  /** Squares each distance; for the Euclidean metric only. */
  readonly squared?: boolean;
  /** For sums: one for each row, none negative. */
  readonly weights?: ArrayLike<number>;
  /** Rows that are in no cluster never ask. */
  readonly queries?: Queries;
  /** Takes a query's value for each cluster, in an array that the next call overwrites. */
  collect(row: number, values: Float64Array): void;
}

/** The references in cluster order with the keep's tags, and what each cluster's weights were divided by. */
function arrange({ members, statistic, weights }: ClusterDistances) {
  const { rows, starts } = alignSegments(members, QUAD);
  const shares = new Float32Array(rows.length);
  const closes = new Uint32Array(rows.length);
  const isMember = new Uint8Array(rows.length);
  const weightOf = (row: number): number => (statistic === 'sum' && weights ? weights[row] : 1);
  const weightUnits = members.map((own, cluster) => {
    const [start, end] = [starts[cluster], starts[cluster + 1]];
    const total = statistic === 'sum' ? own.reduce((sum, row) => sum + weightOf(row), 0) : 1;
    // No sum then exceeds its largest distance; a power of two, so that whole numbers add up exactly.
    const unit = 2 ** Math.ceil(Math.log2(total || 1));
    for (let i = 0; i < own.length; i++) shares[start + i] = weightOf(own[i]) / unit;
    isMember.fill(1, start, start + own.length);
    // A long sum would swallow single terms, so they gather in runs, about as many as each is long.
    const runLength = QUAD * Math.ceil(Math.sqrt(own.length / QUAD));
    for (let last = end - 1; last >= start; last -= runLength) closes[last] = cluster + 1;
    return unit;
  });
  return { rows, shares, closes, isMember, weightUnits };
}

/** Sums up each query's distances to each cluster, in one pass that stores no table of them. */
export async function clusterDistances(
  engine: Engine,
  points: PointSet,
  request: ClusterDistances,
): Promise<void> {
  const { statistic, squared = false, queries } = request;
  const { rows, shares, closes, isMember, weightUnits } = arrange(request);
  const others = otherSet(queries);
  const asks = new Uint8Array(points.count).fill(queries ? 0 : 1);
  if (queries instanceof Uint32Array) for (const row of queries) asks[row] = 1;
  const units = weightUnits.map((unit) => unit * new Keys(points, others).unit ** (squared ? 2 : 1));
  const values = new Float64Array(units.length);
  const stateWords = 1 + units.length;
  await searchByRows(engine, {
    keep: {
      label: 'clusterDistances',
      wgsl,
      wasm,
      settings: { statistic: STATISTICS[statistic], squared },
      denseOnly: true,
    },
    references: selectRows(points, rows),
    queries: others ?? indicesWhere(rows.length, (at) => isMember[at] === 1 && asks[rows[at]] === 1),
    tags: [shares, closes],
    stateWords,
    collect(states, askers) {
      const floats = asFloats(states);
      for (let i = 0; i < askers.length; i++) {
        for (let cluster = 0; cluster < values.length; cluster++) {
          const value = floats[i * stateWords + 1 + cluster];
          values[cluster] = value === LARGEST_FLOAT ? Infinity : value * units[cluster];
        }
        request.collect(others ? askers[i] : rows[askers[i]], values);
      }
    },
  });
}

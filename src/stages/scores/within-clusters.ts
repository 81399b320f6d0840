import type { Engine } from '../../backend/engine.ts';
import { clusterDistances } from '../../backend/passes/cluster-distances.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { clusterMembers, type Partition } from '../../math/labels.ts';
import { indicesWhere } from '../../math/order.ts';

/** Clusters share a pass up to this many points: the pairs between them cost less than another pass. */
const SHARED_PASS_POINTS = 1024;

/** A few small clusters, or one large one, as a set of their own. */
export interface Bundle extends Partition {
  readonly points: PointSet;
  /** The row of each of its points in the whole set. */
  readonly rows: Uint32Array;
}

function gather(points: PointSet, clusters: readonly Uint32Array[]): Bundle {
  const rows = new Uint32Array(clusters.reduce((count, { length }) => count + length, 0));
  const labels = new Int32Array(rows.length);
  let start = 0;
  clusters.forEach((own, label) => {
    rows.set(own, start);
    labels.fill(label, start, start + own.length);
    start += own.length;
  });
  return { points: selectRows(points, rows), rows, labels, clusterCount: clusters.length };
}

/** Runs `work` on the clusters a bundle at a time, for passes that need no pair between clusters. */
export async function forEachBundle(
  engine: Engine,
  points: PointSet,
  members: readonly Uint32Array[],
  work: (bundle: Bundle) => Promise<void>,
): Promise<void> {
  for (let first = 0, end = 0; first < members.length; first = end) {
    let size = members[end++].length;
    while (end < members.length && size + members[end].length <= SHARED_PASS_POINTS)
      size += members[end++].length;
    await engine.stage('clusters', size / points.count, () =>
      work(gather(points, members.slice(first, end))),
    );
  }
}

/**
 * Each row's weighted sum of distances to its own cluster. It is Infinity for a row that is in no
 * cluster, or that has a 0 in `asks`.
 */
export async function sumsWithinClusters(
  engine: Engine,
  points: PointSet,
  members: readonly Uint32Array[],
  { weights, asks }: { weights?: ArrayLike<number>; asks?: Uint8Array } = {},
): Promise<Float64Array> {
  const sums = new Float64Array(points.count).fill(Infinity);
  await forEachBundle(engine, points, members, (bundle) => {
    const { rows, labels } = bundle;
    return clusterDistances(engine, bundle.points, {
      members: clusterMembers(bundle),
      statistic: 'sum',
      weights: weights && Float64Array.from(rows, (row) => weights[row]),
      queries: asks && indicesWhere(rows.length, (place) => asks[rows[place]] === 1),
      collect(place, values) {
        sums[rows[place]] = values[labels[place]];
      },
    });
  });
  return sums;
}

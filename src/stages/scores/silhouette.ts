import type { Engine } from '../../backend/engine.ts';
import { clusterDistances } from '../../backend/passes/cluster-distances.ts';
import type { PointSet } from '../../data/point-set.ts';
import { clusterMembers, clusterSizes, type Partition } from '../../math/labels.ts';

/** A point's silhouette, from its summed distance to each cluster: 0 if it is alone or has no rival. */
export function silhouetteWidth(sums: ArrayLike<number>, sizes: ArrayLike<number>, own: number): number {
  let rival = Infinity;
  for (let cluster = 0; cluster < sizes.length; cluster++) {
    if (cluster !== own && sums[cluster] < rival * sizes[cluster]) rival = sums[cluster] / sizes[cluster];
  }
  if (sizes[own] < 2 || rival === Infinity) return 0;
  const within = sums[own] / (sizes[own] - 1);
  return within === rival ? 0 : (rival - within) / Math.max(rival, within);
}

/**
 * The mean silhouette of `queries`, or of all rows, in one pass. Noise is left out, and one cluster
 * scores 0. `squared` measures Euclidean points by their squared distance.
 */
export async function meanSilhouette(
  engine: Engine,
  points: PointSet,
  partition: Partition,
  { squared, queries }: { squared?: boolean; queries?: Uint32Array } = {},
): Promise<number> {
  const sizes = clusterSizes(partition);
  let total = 0;
  let count = 0;
  await clusterDistances(engine, points, {
    members: clusterMembers(partition),
    statistic: 'sum',
    squared,
    queries,
    collect(row, sums) {
      total += silhouetteWidth(sums, sizes, partition.labels[row]);
      count++;
    },
  });
  return count > 0 ? total / count : 0;
}

import { readColumns } from '../../../backend/columns/read.ts';
import type { Engine } from '../../../backend/engine.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { clusterSizes, numberGroups, type Partition } from '../../../math/labels.ts';
import { coreComponents } from '../../../stages/graph/core-components.ts';

export interface Density {
  /** The radius of DBSCAN on the sample. */
  readonly radius: number;
  /** The `minPoints` of DBSCAN on the sample. */
  readonly minPoints: number;
}

/** DBSCAN. */
export async function denseClusters(
  engine: Engine,
  points: PointSet,
  { radius, minPoints }: Density,
): Promise<Partition> {
  if (points.count < minPoints) return { labels: new Int32Array(points.count).fill(-1), clusterCount: 0 };
  return engine.tidy(async (scope) => {
    const { labels, clusterCount } = await coreComponents(scope, points, { radius, minPoints });
    const found = await readColumns(scope, { labels, clusterCount });
    return { labels: found.labels, clusterCount: found.clusterCount[0] };
  });
}

/** Makes noise of the clusters that have fewer points. */
export function clustersOfAtLeast(size: number, partition: Partition): Partition {
  const sizes = clusterSizes(partition);
  return numberGroups(partition.labels.map((label) => (label >= 0 && sizes[label] >= size ? label : -1)));
}

import type { Engine } from '../../../backend/engine.ts';
import { radiusComponents } from '../../../backend/passes/radius-components.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { clusterSizes, numberGroups, type Partition } from '../../../math/labels.ts';
import { findCore } from '../../../stages/graph/core-points.ts';

export interface Density {
  readonly radius: number;
  readonly minPoints: number;
}

/** DBSCAN. */
export async function denseClusters(
  engine: Engine,
  points: PointSet,
  { radius, minPoints }: Density,
): Promise<Partition> {
  const none = { labels: new Int32Array(points.count).fill(-1), clusterCount: 0 };
  if (points.count < minPoints) return none;
  const members = await findCore(engine, points, { radius, minPoints });
  return members.includes(1) ? radiusComponents(engine, points, { radius, members }) : none;
}

/** Makes noise of the clusters that have fewer points. */
export function clustersOfAtLeast(size: number, partition: Partition): Partition {
  const sizes = clusterSizes(partition);
  return numberGroups(partition.labels.map((label) => (label >= 0 && sizes[label] >= size ? label : -1)));
}

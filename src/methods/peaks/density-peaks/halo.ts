import type { Engine } from '../../../backend/engine.ts';
import { highestAcross } from '../../../backend/passes/highest-across.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { range } from '../../../math/statistics.ts';

/**
 * Flags the points that are less dense than their cluster's border: the highest mean density of a
 * pair within `radius` that has one end inside the cluster and one outside.
 */
export async function findHalo(
  engine: Engine,
  points: PointSet,
  labels: Int32Array,
  density: Float32Array,
  radius: number,
): Promise<Uint8Array> {
  const across = await highestAcross(engine, points, labels, density, radius);
  const border = new Float64Array(range(labels)[1] + 1);
  labels.forEach((label, row) => {
    if (across[row] >= 0) border[label] = Math.max(border[label], (density[row] + across[row]) / 2);
  });
  return Uint8Array.from(labels, (label, row) => Number(density[row] < border[label]));
}

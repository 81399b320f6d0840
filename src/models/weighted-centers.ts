import type { Engine } from '../backend/engine.ts';
import { type MinkowskiCenters, minkowskiAssign } from '../backend/passes/minkowski/assign.ts';
import type { Frame } from '../data/frame.ts';
import type { PointSet } from '../data/point-set.ts';

/** A new point takes the label of the nearest centre, each of which weighs the columns in its own way. */
export interface WeightedCenterModel extends MinkowskiCenters {
  readonly kind: 'weightedCenters';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** One for each centre. */
  readonly labels: Int32Array;
}

export async function labelByWeightedCenters(
  engine: Engine,
  model: WeightedCenterModel,
  points: PointSet,
): Promise<Int32Array> {
  if (points.count === 0) return new Int32Array(0);
  // The kernels' unit follows the extent, and must suit the centres too.
  const extent = Math.max(points.extent, model.extent);
  return (await minkowskiAssign(engine, { ...points, extent }, model)).map((center) => model.labels[center]);
}

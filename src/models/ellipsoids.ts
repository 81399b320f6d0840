import type { Engine } from '../backend/engine.ts';
import { softAssign } from '../backend/passes/linear/soft-assign.ts';
import type { Frame } from '../data/frame.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';

export interface OutlierScores {
  /** For each row, its nearest cluster; −1 for the outliers that `contamination` sets apart. */
  readonly labels: Int32Array<ArrayBuffer>;
  /** For each row; higher is more outlying. */
  readonly scores: Float32Array;
}

export interface Ellipsoids {
  readonly centers: Float32Array;
  /** Equally many rows for each: its axes, divided by the deviation along them, and then zeros. */
  readonly axes: Float64Array;
}

/** A new point takes the label of the ellipsoid at the least Mahalanobis distance. */
export interface EllipsoidModel extends Ellipsoids {
  readonly kind: 'ellipsoids';
  readonly frame: Frame;
  readonly clusterCount: number;
  readonly labels: Int32Array;
  /** A point that is farther than this is noise. */
  readonly reach?: number;
}

export interface Nearest {
  readonly nearest: Int32Array;
  readonly scores: Float32Array;
}

/** For each point, the ellipsoid at the least Mahalanobis distance, and that distance. */
export async function nearestEllipsoids(
  engine: Engine,
  { centers, axes }: Ellipsoids,
  points: PointSet,
): Promise<Nearest> {
  const scores = new Float32Array(points.count);
  if (points.count === 0) return { nearest: new Int32Array(0), scores };
  // The kernels' unit follows the extent, and must suit the centres too.
  const extent = Math.max(points.extent, pointSet(centers, points.dims).extent);
  const { labels, squares } = await softAssign(engine, { ...points, extent }, { centers, axes });
  for (let row = 0; row < scores.length; row++) scores[row] = Math.sqrt(squares[row]);
  return { nearest: labels, scores };
}

export function labelNearest(
  { labels, reach = Infinity }: EllipsoidModel,
  { nearest, scores }: Nearest,
): OutlierScores {
  return { labels: nearest.map((ellipsoid, row) => (scores[row] <= reach ? labels[ellipsoid] : -1)), scores };
}

export async function scoreByEllipsoids(engine: Engine, model: EllipsoidModel, points: PointSet) {
  return labelNearest(model, await nearestEllipsoids(engine, model, points));
}

export async function labelByEllipsoids(
  engine: Engine,
  model: EllipsoidModel,
  points: PointSet,
): Promise<Int32Array> {
  return (await scoreByEllipsoids(engine, model, points)).labels;
}

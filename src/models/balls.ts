import type { Engine } from '../backend/engine.ts';
import { softAssign } from '../backend/passes/linear/soft-assign.ts';
import type { Frame } from '../data/frame.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';

/** A new point takes the label of the ball whose centre is the fewest radii away; with no balls, 0. */
export interface BallModel {
  readonly kind: 'balls';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** In the frame, in row order. */
  readonly centers: Float32Array;
  readonly radii: Float32Array;
  readonly labels: Int32Array;
}

/** A point on a rim is inside, whichever way it was rounded. */
const RIM = 1 + 1e-5;

/** Each point's label, and 1 if it is in none of the balls. */
export async function nearestBalls(
  engine: Engine,
  { centers, radii, labels }: BallModel,
  points: PointSet,
): Promise<{ labels: Int32Array; outside: Uint8Array }> {
  const { count, dims } = points;
  if (count === 0 || radii.length === 0)
    return { labels: new Int32Array(count), outside: new Uint8Array(count).fill(1) };
  // The kernels' unit follows the extent, and must suit the centres too.
  const extent = Math.max(points.extent, pointSet(centers, dims).extent);
  const scales = Float64Array.from(centers, (_, at) => 1 / radii[Math.floor(at / dims)]);
  const nearest = await softAssign(engine, { ...points, extent }, { centers, scales });
  return {
    labels: nearest.labels.map((ball) => labels[ball]),
    outside: new Uint8Array(count).map((_, row) => Number(nearest.squares[row] > RIM)),
  };
}

export async function labelByBalls(engine: Engine, model: BallModel, points: PointSet): Promise<Int32Array> {
  return (await nearestBalls(engine, model, points)).labels;
}

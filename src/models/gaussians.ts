import type { Engine } from '../backend/engine.ts';
import { type Components, softAssign } from '../backend/passes/linear/soft-assign.ts';
import type { Frame } from '../data/frame.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';

/** Gaussians in the frame, ready to evaluate: nothing is left to factor. */
export interface Gaussians {
  readonly covariance: 'full' | 'diagonal';
  readonly centers: Float32Array;
  /** What whitens each: the inverse of its lower Cholesky factor, or of its standard deviations. */
  readonly factors: Float32Array;
  /** The logarithm of its proportion times its density at its centre. */
  readonly logPeaks: Float64Array;
}

/** A new point takes the number of the Gaussian that it most probably came from. */
export interface GaussianModel extends Gaussians {
  readonly kind: 'gaussians';
  readonly frame: Frame;
  readonly clusterCount: number;
}

export function asComponents({ covariance, centers, factors, logPeaks }: Gaussians): Components {
  return covariance === 'full'
    ? { centers, logPeaks, axes: factors, triangular: true }
    : { centers, logPeaks, scales: factors };
}

export async function labelByGaussians(
  engine: Engine,
  model: GaussianModel,
  points: PointSet,
): Promise<Int32Array> {
  if (points.count === 0) return new Int32Array(0);
  // The kernels' unit follows the extent, and must suit the centres too.
  const extent = Math.max(points.extent, pointSet(model.centers, points.dims).extent);
  return (await softAssign(engine, { ...points, extent }, asComponents(model))).labels;
}

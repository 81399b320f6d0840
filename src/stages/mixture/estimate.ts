import type { Engine } from '../../backend/engine.ts';
import type { Moments } from '../../backend/passes/linear/moments.ts';
import { optionError } from '../../data/errors.ts';
import type { PointSet } from '../../data/point-set.ts';
import { cholesky } from '../../math/linear-algebra.ts';
import { diagonalOf, invertLower, rowsOf, solveLower, transpose } from '../../math/matrix.ts';
import { sum } from '../../math/statistics.ts';
import type { Gaussians } from '../../models/gaussians.ts';

export interface Mixture extends Gaussians {
  readonly proportions: Float64Array;
  /** Regularised. A row of variances, or a square matrix, for each component. */
  readonly covariances: Float64Array;
  /** Whether some component is so flat that the next sums must be taken along its own axes. */
  readonly flat: boolean;
}

export interface Shape {
  readonly covariance: Gaussians['covariance'];
  /** Added to every variance. */
  readonly regularization: number;
}

/** A column that keeps less than this share of its variance, given the earlier ones, loses digits in f32. */
const FLAT = 1e-3;
/** Above this, turning the sums back from a component's own axes would cost more than taking them. */
const MOST_REFINED_DIMS = 256;
/** A share of the variances that outweighs rounding: of plain sums, or of the points and centres themselves. */
const NOISE = { plain: 2 ** -22, refined: 2 ** -35 };

/** Below this variance, whitened coordinates or their squares would not fit an f32. */
function leastVariance({ extent }: PointSet): number {
  return Math.max(1e-70, (extent * 2 ** -50) ** 2);
}

/** Moments of factor × (point − centre) become those of the points, in place. */
function turnBack(
  factor: Float32Array,
  center: Float32Array,
  mean: Float64Array,
  matrix: Float64Array,
): void {
  const dims = center.length;
  mean.set(solveLower(factor, dims, mean).map((shift, i) => shift + center[i]));
  matrix.set(solveLower(factor, dims, transpose(solveLower(factor, dims, matrix), dims)));
}

/** Adds `lift` to the variances in place, or what more it takes to outweigh rounding, and gives the Cholesky factor. */
function liftAndFactor(matrix: Float64Array, dims: number, lift: number, noise: number): Float64Array {
  const variances = diagonalOf(matrix, dims).map(Math.abs);
  for (let share = noise * Math.sqrt(dims); share < dims; share *= 8) {
    variances.forEach((variance, i) => {
      matrix[i * dims + i] = variance + Math.max(lift, share * variance);
    });
    const lower = cholesky(matrix, dims);
    if (lower) return lower;
  }
  throw optionError('regularization', 'is too small to keep a covariance positive definite: raise it');
}

/** The M step. `along` is the mixture along whose axes the moments were taken, if any. Uses up `moments`. */
export async function estimateMixture(
  engine: Engine,
  points: PointSet,
  { weights, means, covariances }: Moments,
  { covariance, regularization }: Shape,
  along?: Gaussians,
): Promise<Mixture> {
  const { dims } = points;
  const size = covariances.length / weights.length;
  const lift = Math.max(regularization, leastVariance(points));
  const total = sum(weights);
  const proportions = weights.map((weight) => weight / total);
  const factors = new Float32Array(covariances.length);
  const logPeaks = proportions.map(
    (proportion) => Math.log(proportion + Number.MIN_VALUE) - (dims / 2) * Math.log(2 * Math.PI),
  );
  let flat = false;
  for (const [component, matrix] of rowsOf(covariances, size).entries()) {
    const part = <Values extends Float32Array | Float64Array>(values: Values, width: number): Values =>
      values.subarray(component * width, (component + 1) * width) as Values;
    const factor = part(factors, size);
    if (covariance === 'diagonal') {
      matrix.set(matrix.map((variance) => variance + lift));
      factor.set(matrix.map((variance) => 1 / Math.sqrt(variance)));
      logPeaks[component] += sum(Array.from(factor, Math.log));
      continue;
    }
    if (along) turnBack(part(along.factors, size), part(along.centers, dims), part(means, dims), matrix);
    const lower = liftAndFactor(matrix, dims, lift, along ? NOISE.refined : NOISE.plain);
    flat ||= diagonalOf(lower, dims).some((pivot, i) => pivot * pivot < FLAT * matrix[i * dims + i]);
    factor.set(invertLower(lower, dims));
    logPeaks[component] += sum(diagonalOf(factor, dims).map(Math.log));
    await engine.tick(0);
  }
  flat &&= dims <= MOST_REFINED_DIMS;
  return { covariance, proportions, centers: Float32Array.from(means), covariances, factors, logPeaks, flat };
}

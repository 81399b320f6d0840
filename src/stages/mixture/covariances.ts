import type { Frame } from '../../data/frame.ts';
import { rowsOf, toNested } from '../../math/matrix.ts';
import type { Mixture } from './estimate.ts';

export function eachCovariance({ covariances, proportions }: Mixture): Float64Array[] {
  return rowsOf(covariances, covariances.length / proportions.length);
}

/** The covariances of the chosen components in the caller's units: matrices, or their diagonals. */
export function callerCovariances(
  { spread }: Frame,
  mixture: Mixture,
  chosen: Uint32Array,
): number[][] | number[][][] {
  const all = eachCovariance(mixture);
  const matrices = Array.from(chosen, (component) => all[component]);
  if (mixture.covariance === 'diagonal') {
    return matrices.map((variances) => Array.from(variances, (variance, i) => variance * spread[i] ** 2));
  }
  return matrices.map((matrix) =>
    toNested(matrix, spread.length).map((row, i) => row.map((entry, j) => entry * spread[i] * spread[j])),
  );
}

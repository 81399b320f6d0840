// The pair functions that are no metric, in f64. Their kernels are in shaders/search/pair/.

/** How the columns of a table with categories count in the 'mixed' dissimilarity. */
export interface Mixture {
  /** For a categorical column a multiple of 2⁻²⁴, and together 1; for a numeric one, NUMERIC. */
  readonly columnWeights: Float32Array;
  readonly categoricalDims: number;
}

export const NUMERIC = -1;

const LEAST_SHARE = 2 ** -24;
const LEAST_COSINE = 1e-6;

/**
 * −ln of the mean of one similarity for all numeric columns, exp(−squared distance / 2), and one for
 * each categorical column, which are all the weight of the categories that match.
 */
export function mixedKey(a: Float32Array, b: Float32Array, mixture: Mixture): number {
  const { columnWeights, categoricalDims } = mixture;
  let squares = 0;
  let differing = 0;
  for (let column = 0; column < a.length; column++) {
    if (columnWeights[column] === NUMERIC) squares += (a[column] - b[column]) ** 2;
    else if (a[column] !== b[column]) differing += columnWeights[column];
  }
  const unlike = (categoricalDims * differing - Math.expm1(-squares / 2)) / (categoricalDims + 1);
  return -Math.log1p(-Math.min(unlike, 1 - LEAST_SHARE));
}

/** −ln of the overlap of two points as quantum states, with each column from 0 to 1 a quarter turn. */
export function fidelityKey(a: Float32Array, b: Float32Array): number {
  let key = 0;
  for (let column = 0; column < a.length; column++) {
    const gap = Math.min(Math.abs(a[column] - b[column]), 1);
    key -= Math.log1p(-Math.min(2 * Math.sin((Math.PI * gap) / 4) ** 2, 1 - LEAST_COSINE));
  }
  return key;
}

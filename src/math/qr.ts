import { dot } from './matrix.ts';

export interface Factors {
  /** The shape of the matrix, with orthonormal columns. */
  readonly q: Float64Array;
  /** Square, and upper triangular. */
  readonly r: Float64Array;
}

/** Mirrors the columns from `first` on in the plane whose normal has length 1, or is zero. */
function reflect(matrix: Float64Array, width: number, normal: Float64Array, first: number): void {
  for (let column = first; column < width; column++) {
    let along = 0;
    for (let row = first; row < normal.length; row++) along += normal[row] * matrix[row * width + column];
    for (let row = first; row < normal.length; row++) matrix[row * width + column] -= 2 * along * normal[row];
  }
}

/**
 * The thin QR of a matrix that is at least as high as wide. By Householder's reflections, so Q is
 * orthonormal whatever the rank. On flat arrays, since it is called for many thousands of tiny matrices.
 */
export function qr(matrix: Float64Array, width: number): Factors {
  const height = matrix.length / width;
  const reduced = matrix.slice();
  const normals = Array.from({ length: width }, (_, column) => {
    const normal = new Float64Array(height);
    for (let row = column; row < height; row++) normal[row] = reduced[row * width + column];
    if (normalize(normal) > 0) normal[column] += normal[column] < 0 ? -1 : 1;
    normalize(normal);
    reflect(reduced, width, normal, column);
    for (let row = column + 1; row < height; row++) reduced[row * width + column] = 0;
    return normal;
  });
  const q = new Float64Array(matrix.length);
  for (let column = width - 1; column >= 0; column--) {
    q[column * width + column] = 1;
    reflect(q, width, normals[column], column);
  }
  return { q, r: reduced.subarray(0, width * width) };
}

/** Scales a vector to length 1 in place, unless it is zero, and gives the length that it had. */
export function normalize(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  if (length > 0) for (let i = 0; i < vector.length; i++) vector[i] /= length;
  return length;
}

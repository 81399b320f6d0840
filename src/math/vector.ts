import { dot } from './matrix.ts';

export function norm(vector: ArrayLike<number>): number {
  return Math.sqrt(dot(vector, vector));
}

export function times(vector: Float64Array, factor: number): Float64Array {
  const product = new Float64Array(vector.length);
  for (let i = 0; i < product.length; i++) product[i] = vector[i] * factor;
  return product;
}

/** `vector` + `factor` × `other`. */
export function plus(vector: Float64Array, factor: number, other: ArrayLike<number>): Float64Array {
  const total = new Float64Array(vector.length);
  for (let i = 0; i < total.length; i++) total[i] = vector[i] + factor * other[i];
  return total;
}

/** Of length 1; zeros stay zeros. */
export function normalized(vector: Float64Array): Float64Array {
  return times(vector, 1 / (norm(vector) || 1));
}

/** The part of `vector` at right angles to a direction of length 1. */
export function across(vector: Float64Array, direction: Float64Array): Float64Array {
  return plus(vector, -dot(vector, direction), direction);
}

/** A matrix in row order, times a vector. */
export function transform(matrix: ArrayLike<number>, vector: ArrayLike<number>): Float64Array {
  const width = vector.length;
  const image = new Float64Array(matrix.length / width);
  for (let row = 0; row < image.length; row++) {
    for (let i = 0; i < width; i++) image[row] += matrix[row * width + i] * vector[i];
  }
  return image;
}

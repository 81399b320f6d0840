// Small dense problems, in f64, on flat matrices in row order. This is the only module that imports
// ml-matrix: keep it out of what `predict` imports.

import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { type Eigenpairs, fixSign, rowsOf } from './matrix.ts';
import { descendingOrder } from './order.ts';

/** Reads the lower triangle only, so that rounding cannot make the matrix lopsided. */
function symmetric(entries: ArrayLike<number>, size: number): Matrix {
  const matrix = new Matrix(size, size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      matrix.set(row, column, entries[row * size + column]).set(column, row, entries[row * size + column]);
    }
  }
  return matrix;
}

/** All eigenvalues and eigenvectors of a symmetric matrix. Above some 200 rows, use `leadingEigen`. */
export function symmetricEigen(matrix: ArrayLike<number>, size: number): Eigenpairs {
  const solved = new EigenvalueDecomposition(symmetric(matrix, size), { assumeSymmetric: true });
  const unsorted = Float64Array.from(solved.realEigenvalues);
  const order = descendingOrder(unsorted);
  const vectors = new Float64Array(size * size);
  rowsOf(vectors, size).forEach((vector, rank) => {
    vector.set(solved.eigenvectorMatrix.getColumn(order[rank]));
    fixSign(vector);
  });
  return { values: Float64Array.from(order, (index) => unsorted[index]), vectors };
}

/** The lower triangle L with L × Lᵀ = `matrix`, or nothing if the matrix is not positive definite. */
export function cholesky(matrix: ArrayLike<number>, size: number): Float64Array | undefined {
  const solved = new CholeskyDecomposition(symmetric(matrix, size));
  return solved.isPositiveDefinite()
    ? Float64Array.from(solved.lowerTriangularMatrix.to1DArray())
    : undefined;
}

// Moments and memberships by their definitions, in f64, on arrays of rows.

import { dot } from '../../src/math/matrix.ts';
import { sum } from '../../src/math/statistics.ts';

export function minus(row, center) {
  return row.map((value, column) => value - center[column]);
}

export function momentsOf(rows, shares) {
  const weight = sum(shares);
  const average = (of) => sum(rows.map((row, i) => shares[i] * of(row))) / weight;
  const mean = rows[0].map((_, column) => average((row) => row[column]));
  const covariance = mean.map((a, i) => mean.map((b, j) => average((row) => (row[i] - a) * (row[j] - b))));
  return { weight, mean, covariance };
}

export function squaredLength(vector) {
  return dot(vector, vector);
}

export function fuzzyMemberships(squares, fuzziness) {
  const hits = squares.filter((square) => square === 0).length;
  if (hits > 0) return squares.map((square) => Number(square === 0) / hits);
  return squares.map((own) => 1 / sum(squares.map((other) => (own / other) ** (1 / (fuzziness - 1)))));
}

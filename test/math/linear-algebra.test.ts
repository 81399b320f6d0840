import { expect, it } from 'vitest';
import { cholesky, symmetricEigen } from '../../src/math/linear-algebra.ts';
import { invertLower, solveLower } from '../../src/math/matrix.ts';

const near = (values) => values.map((value) => expect.closeTo(value, 12));

it('gives eigenvectors by falling value, with a fixed sign', () => {
  const { values, vectors } = symmetricEigen([-2, 2, 2, 1], 2);
  expect(Array.from(values)).toEqual(near([2, -3]));
  expect(Array.from(vectors)).toEqual(near([1, 2, 2, -1].map((entry) => entry / Math.sqrt(5))));
});

it('factors a positive definite matrix, and no other', () => {
  const lower = cholesky([4, 2, 2, 10], 2);
  expect(Array.from(lower)).toEqual([2, 0, 1, 3]);
  expect(Array.from(invertLower(lower, 2))).toEqual(near([1 / 2, 0, -1 / 6, 1 / 3]));
  expect(Array.from(solveLower(lower, 2, Float64Array.of(2, 7)))).toEqual([1, 2]);
  expect(cholesky([1, 2, 2, 1], 2)).toBeUndefined();
});

import { describe, expect, it } from 'vitest';
import { pca } from '../../src/index.ts';
import { symmetricEigen } from '../../src/math/linear-algebra.ts';
import { dot, toNested } from '../../src/math/matrix.ts';
import { BACKENDS } from '../support/engines.ts';
import { minus, momentsOf } from '../support/mixture-oracle.ts';
import { uniform } from '../support/points.ts';

const near = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));

describe.each(BACKENDS)('pca on %s', (backend) => {
  it.each([
    [200, 9],
    [10, 41],
  ])('gives the eigenvectors of the covariance of %d weighted points of %d columns', async (count, dims) => {
    const rows = toNested(uniform(count, dims).data, dims).map((row) =>
      row.map((value, i) => value * (1 + i / 4)),
    );
    const weights = rows.map((_, row) => 1 + (row % 3));
    const { weight, mean, covariance } = momentsOf(rows, weights);
    const { values, vectors } = symmetricEigen(covariance.flat(), dims);
    const axes = toNested(vectors, dims).slice(0, 4);
    const result = await pca(rows, { dims: 4, weights, backend });
    const correction = 1 / (1 - dot(weights, weights) / weight ** 2);
    expect(result.mean).toEqual(near(mean, 5));
    expect(result.components).toEqual(axes.map((axis) => near(axis, 4)));
    expect(Array.from(result.explainedVariance)).toEqual(
      near(
        values.slice(0, 4).map((value) => value * correction),
        4,
      ),
    );
    expect(result.explainedVarianceRatio[0]).toBeCloseTo(values[0] / values.reduce((a, b) => a + b), 6);
    expect(Array.from(result.data)).toEqual(
      near(
        rows.flatMap((row) => axes.map((axis) => dot(axis, minus(row, mean)))),
        3,
      ),
    );
  });

  it('keeps the digits of map coordinates', async () => {
    const rows = [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]);
    const { data, mean } = await pca(rows, { dims: 1, backend });
    expect(Array.from(data)).toEqual(near([-0.105, -0.095, 0.095, 0.105], 6));
    expect(mean).toEqual(near([512700, 5403547.115], 6));
  });

  it.each([
    ['one point', [[1, 2, 3]], [0]],
    ['copies', Array(4).fill([1, 2, 3]), [0, 0, 0]],
    ['a line', [1, 2, 3].map((step) => Array(6).fill(step * 1e25)), [1, 0, 0]],
    ['equal variances', toNested(Float64Array.of(1, 0, -1, 0, 0, 1, 0, -1), 2), [0.5, 0.5]],
  ])('gives orthonormal axes for %s', async (_, rows, ratios) => {
    const { components, explainedVarianceRatio } = await pca(rows, { dims: ratios.length, backend });
    expect(Array.from(explainedVarianceRatio)).toEqual(near(ratios, 5));
    const identity = ratios.flatMap((_, i) => ratios.map((_, j) => Number(i === j)));
    expect(components.flatMap((a) => components.map((b) => dot(a, b)))).toEqual(near(identity, 9));
  });
});

it('refuses more components than there are', async () => {
  await expect(pca(uniform(9, 3), { dims: 4 })).rejects.toThrow('only 3 components');
});

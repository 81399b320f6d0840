import { expect, it } from 'vitest';
import { ensembleNearest } from '../../src/backend/passes/ensemble-nearest.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { sum } from '../../src/math/statistics.ts';
import { BLOCK_VARIANTS, onEngine } from '../support/engines.ts';

/** Points, references, views, columns of a view and magnitude. The last needs several slabs. */
const SHAPES = [
  [1, 1, 1, 1, 1],
  [300, 21, 1, 2, 1e30],
  [77, 43, 3, 5, 1e-25],
  [20, 150, 5, 120, 1],
];

function viewDistances(points, row, references, view, views) {
  const { dims } = points;
  return Array.from({ length: references.count }, (_, reference) => {
    let squares = 0;
    for (let column = (view * dims) / views; column < ((view + 1) * dims) / views; column++)
      squares += (points.data[row * dims + column] - references.data[reference * dims + column]) ** 2;
    return Math.sqrt(squares);
  });
}

it.each(BLOCK_VARIANTS)('finds the reference of least normalised distance: $name', async (variant) => {
  const random = new Random(1);
  for (const [count, referenceCount, views, viewDims, magnitude] of SHAPES) {
    const dims = views * viewDims;
    const draw = (rows) =>
      pointSet(
        new Float32Array(rows * dims).map(() => magnitude * random.normal()),
        dims,
      );
    const [points, references] = [draw(count), draw(referenceCount)];
    const inverseSums = new Float64Array(referenceCount * views).map(
      () => random.uniform() / (magnitude * referenceCount * Math.sqrt(viewDims)),
    );
    const found = await onEngine(variant, (engine) =>
      ensembleNearest(engine, points, { references, views, inverseSums }),
    );
    expect(found).toHaveLength(count);
    found.forEach((nearest, row) => {
      const scores = new Float64Array(referenceCount);
      for (let view = 0; view < views; view++) {
        const distances = viewDistances(points, row, references, view, views);
        const total = sum(distances);
        distances.forEach((distance, reference) => {
          scores[reference] += distance * (1 / total + inverseSums[reference * views + view]);
        });
      }
      expect(scores[nearest]).toBeLessThanOrEqual(
        Math.min(...scores) * (1 + 2 ** -23 * (dims + referenceCount)),
      );
    });
  }
});

it.each(BLOCK_VARIANTS)('gives a tie to the lowest row: $name', async (variant) => {
  const references = pointSet(new Float32Array(20).fill(3).fill(9, 0, 5), 1);
  const ensemble = { references, views: 1, inverseSums: new Float64Array(20) };
  const points = pointSet(Float32Array.of(3, 9, 0), 1);
  const found = await onEngine(variant, (engine) => ensembleNearest(engine, points, ensemble));
  expect(Array.from(found)).toEqual([5, 0, 5]);
});

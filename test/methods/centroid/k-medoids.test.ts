import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { adjustedRandIndex, kMedoids, predict } from '../../../src/index.ts';
import { sum } from '../../../src/math/statistics.ts';
import { alternateMedoids } from '../../../src/stages/medoids.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { distanceTable } from '../../support/oracle.ts';
import { blobs, groups, line } from '../../support/points.ts';

const SCATTERED = blobs({ centers: [[3, 2]], count: 90, spread: 4 }).rows;

async function expectNoBetterSwap(backend, metric) {
  const weights = SCATTERED.map((_, row) => 1 + (row % 3));
  const { medoids, labels, cost } = await kMedoids(SCATTERED, { k: 5, backend, metric, weights });
  const table = distanceTable(SCATTERED, SCATTERED, metric);
  const costOf = (rows) =>
    sum(table.map((all, row) => weights[row] * Math.min(...Array.from(rows, (medoid) => all[medoid]))));
  expect(costOf(medoids) / cost).toBeCloseTo(1, 5);
  expect(sum(table.map((all, row) => weights[row] * all[medoids[labels[row]]])) / cost).toBeCloseTo(1, 5);
  const swapped = table.flatMap((_, row) => Array.from(medoids, (_, at) => costOf(medoids.with(at, row))));
  expect(Math.min(...swapped) / cost).toBeCloseTo(1, 5);
}

it.each(['manhattan', 'chebyshev', 'cosine', 'haversine'])('leaves no swap that pays by %s', (metric) =>
  expectNoBetterSwap('cpu', metric),
);

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (points, k, options) => kMedoids(points, { k, backend, ...options });

  it('leaves no swap that pays', () => expectNoBetterSwap(backend, 'euclidean'));

  it(`gives medoids by the caller's rows, and predicts by them`, async () => {
    const result = await fit(line(Number.NaN, 0, 1, 2, 10, 11, 12), 2, { invalid: 'skip' });
    expect(result).toMatchObject({ medoids: Int32Array.of(2, 5), centers: [[1], [11]], cost: 4 });
    expect((await predict(result.model, line(1.5, 7), { backend })).labels).toEqual(Int32Array.of(0, 1));
  });

  it('is not dragged by an outlier, and makes every point a medoid if asked', async () => {
    expect((await fit(line(0, 1, 2, 3, 1e4), 1)).centers).toEqual([[2]]);
    expect(await fit(line(4, 1, 2), 3)).toMatchObject({ labels: Int32Array.of(0, 1, 2), cost: 0 });
  });

  it('counts weights and copies, and takes no weightless medoid', async () => {
    expect((await fit(line(0, 4, 1000), 2, { weights: [1, 1, 0] })).centers).toEqual([[0], [4]]);
    expect((await fit(line(0, 1, 9), 1, { weights: [1, 1, 3] })).centers).toEqual([[9]]);
    expect((await fit(line(0, 1, 9, 9, 9, 9), 1, { weights: [1, 1, 0, 1, 1, 1] })).medoids).toEqual(
      Int32Array.of(3),
    );
  });

  it('warns of fewer distinct points than k', async () => {
    const { clusterCount, warnings } = await fit(line(1, 1, 1, 5, 5), 3);
    expect([clusterCount, warnings]).toEqual([2, [expect.stringContaining('only 2')]]);
  });

  it('takes map coordinates and extreme magnitudes', async () => {
    const onMap = [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]);
    for (const points of [onMap, line(0, 1e32, 1e33, 1.1e33), line(0, 1e-28, 1e-27, 1.1e-27)])
      expect(groups((await fit(points, 2)).labels)).toEqual([
        [0, 1],
        [2, 3],
      ]);
  });

  it('comes within a thousandth of the full search from a small sample', async () => {
    const { rows, truth } = blobs({
      centers: [
        [0, 0],
        [9, 0],
        [0, 9],
      ],
      count: 1200,
    });
    const [sampled, full] = [await fit(rows, 3, { sampleSize: 60 }), await fit(rows, 3, { restarts: 1 })];
    expect(sampled.cost / full.cost).toBeLessThan(1.001);
    expect(adjustedRandIndex(sampled.labels, truth)).toBeGreaterThan(0.99);
  });

  it('finds a remote group that a plain sample would miss', async () => {
    const rows = [...blobs({ centers: line(0), count: 1200 }).rows, ...line(1e4, 1e4 + 1, 1e4 + 2)];
    expect((await fit(rows, 2, { sampleSize: 30 })).medoids[1]).toBe(1201);
  });

  it('alternates from given medoids, with ties to the lowest row', async () => {
    const points = pointSet(Float32Array.of(0, 1, 2, 3, 20, 21, 22), 1);
    const result = await onEngine(backend, (engine) =>
      alternateMedoids(engine, points, Int32Array.of(0, 1), { maxIterations: 100 }),
    );
    expect(result).toMatchObject({ medoids: Int32Array.of(1, 5), cost: 6 });
  });
});

it('says when the sample or the rounds are too few', async () => {
  await expect(kMedoids(SCATTERED, { k: 5, sampleSize: 4 })).rejects.toThrow(/"sampleSize"/);
  expect((await kMedoids(SCATTERED, { k: 5, maxIterations: 1 })).warnings.join()).toContain('maxIterations');
});

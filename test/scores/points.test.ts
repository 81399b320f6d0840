import { describe, expect, it } from 'vitest';
import { calinskiHarabasz, daviesBouldin, silhouette } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { blobs, line } from '../support/points.ts';

const POINTS = line(0, 2, 10, 14);
const LABELS = [0, 0, 1, 1];
const SCORES = [
  ['silhouette', silhouette, (10 / 12 + 8 / 10 + 5 / 9 + 9 / 13) / 4],
  ['calinskiHarabasz', calinskiHarabasz, 24.2],
  ['daviesBouldin', daviesBouldin, 3 / 11],
];

describe.each(SCORES)('%s', (_, score, expected) => {
  it.each(BACKENDS)('follows its definition at any place and magnitude on %s', async (backend) => {
    for (const move of [(x) => x, (x) => 5403547 + x / 100, (x) => x * 1e30, (x) => x * 1e-25]) {
      const moved = POINTS.map((row) => row.map(move));
      expect((await score(moved, LABELS, { backend })) / expected).toBeCloseTo(1, 5);
    }
  });

  it('leaves out noise and skipped rows, and takes any names for the rest', async () => {
    const points = line(Number.NaN, 0, 2, 7, 10, 14, 99);
    const labels = ['c', 'a', 'a', -1, -2, -2, -1];
    expect(await score(points, labels, { invalid: 'skip' })).toBeCloseTo(expected, 5);
    await expect(score(points, labels)).rejects.toThrow(/row 0, column 0/);
  });

  it('names what is wrong', async () => {
    await expect(score(POINTS, [0, 1])).rejects.toThrow(/2 labels for 4 rows/);
    await expect(score(POINTS, [0, 0, -1, -1])).rejects.toThrow(/at least 2, but the labels have 1/);
    await expect(score(POINTS, [0, 0, null, 1])).rejects.toThrow(/row 2/);
    await expect(score(POINTS)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
    await expect(score(POINTS, LABELS, { backnd: 'cpu' })).rejects.toThrow(/"backend"/);
    await expect(score(POINTS, LABELS, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });
});

it('scores piles of duplicates without NaN', async () => {
  const scoresOf = (points) => Promise.all(SCORES.map(([, score]) => score(points, LABELS)));
  expect(await scoresOf(line(1, 1, 5, 5))).toEqual([1, Infinity, 0]);
  expect(await scoresOf(line(1, 1, 1, 1))).toEqual([0, 0, Infinity]);
});

it('gives the Davies–Bouldin index of more clusters than one band holds', async () => {
  const points = Array.from({ length: 4200 }, (_, row) => [10 * (row >> 1) + 2 * (row % 2)]);
  expect(
    await daviesBouldin(
      points,
      points.map((_, row) => row >> 1),
    ),
  ).toBeCloseTo(0.2, 6);
});

describe.each(BACKENDS)('silhouette on %s', (backend) => {
  it('gives 0 to a point that is alone', async () => {
    expect(await silhouette(line(0, 2, 10), [0, 0, 1], { backend })).toBeCloseTo((0.8 + 0.75) / 3, 6);
    expect(await silhouette(line(0, 2, 10), [0, 1, 2], { backend })).toBe(0);
  });

  it('squares distances when asked to', async () => {
    const squared = await silhouette(line(0, 2, 10), [0, 0, 1], { backend, squared: true });
    expect(squared).toBeCloseTo((0.96 + 60 / 64) / 3, 6);
    await expect(silhouette(POINTS, LABELS, { squared: true, metric: 'manhattan' })).rejects.toThrow(
      /"squared"/,
    );
  });

  it('estimates from a seeded sample', async () => {
    const { rows, truth } = blobs({ centers: line(0, 4, 9), count: 1500 });
    const of = (options) => silhouette(rows, truth, { backend, ...options });
    const [exact, estimate] = [await of(), await of({ sampleSize: 300 })];
    expect(Math.abs(estimate - exact)).toBeLessThan(0.04);
    expect(await of({ sampleSize: 300 })).toBe(estimate);
    expect(await of({ sampleSize: 300, seed: 1 })).not.toBe(estimate);
    expect(await of({ sampleSize: 9999 })).toBe(exact);
  });
});

it('refuses an exact silhouette that could not finish', async () => {
  const data = new Float32Array(1_600_000);
  const labels = new Int32Array(data.length).fill(1, 5);
  await expect(silhouette({ data, dims: 1 }, labels)).rejects.toMatchObject({
    code: 'TOO_LARGE',
    message: expect.stringContaining('sampleSize'),
  });
});

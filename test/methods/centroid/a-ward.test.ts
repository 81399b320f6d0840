import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, aWard, cut, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { sum } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';

const PLAIN = blobs({
  centers: [
    [0, 0],
    [12, 4],
    [4, 14],
  ],
  count: 150,
});
const random = new Random(2);
/** Two telling columns, a constant one and four of noise. */
const NOISY = PLAIN.rows.map((row) => [...row, 7, ...Array.from({ length: 4 }, () => random.uniform())]);

describe.each(BACKENDS)('on %s', (backend) => {
  it(`merges at Ward's costs, and gives centres in the caller's units`, async () => {
    const { tree, centers, model, labels } = await aWard(line(0, 2, 10, 14), {
      k: 2,
      scale: 'none',
      backend,
    });
    expect(tree.merges.filter((_, at) => at % 4 === 2)).toEqual(Float64Array.of(2, 8, 121));
    expect(centers).toEqual([[1], [12]]);
    expect(Array.from(labels)).toEqual([0, 0, 1, 1]);
    expect(Array.from((await predict(model, line(1.5, 13), { backend })).labels)).toEqual([0, 1]);
  });

  it.each([2, 1.5])('gives little weight to noise and none to a constant, with p = %d', async (p) => {
    const { labels, columnWeights, tree, model } = await aWard(NOISY, { k: 3, p, backend });
    expect(adjustedRandIndex(labels, PLAIN.truth)).toBe(1);
    for (const weights of columnWeights) {
      expect(sum(weights)).toBeCloseTo(1, 12);
      expect(weights[0] + weights[1]).toBeGreaterThan(0.75);
      expect(weights[2]).toBe(0);
    }
    expect(cut(tree, { k: 3 }).labels).toEqual(labels);
    const withFar = await predict(model, [...NOISY, new Array(7).fill(1e30)], { backend });
    expect(withFar.labels.subarray(0, -1)).toEqual(labels);
  });

  it.each(['manhattan', 'sqeuclidean', 'minkowski'])(
    'picks exponents by the %s silhouette',
    async (silhouette) => {
      const grid = { p: [1.5, 2], beta: [2, 3] };
      const options = { k: 3, p: 'auto', beta: 'auto', grid, silhouette, sampleSize: 100, backend };
      const { trials, p, beta, labels } = await aWard(NOISY, options);
      expect(trials).toHaveLength(4);
      expect(trials.toSorted((a, b) => b.silhouette - a.silhouette)[0]).toMatchObject({ p, beta });
      expect(labels).toEqual((await aWard(NOISY, { k: 3, p, beta, backend })).labels);
    },
  );

  it.each([{}, { p: 3 }])('copes with copies, given %j', async (more) => {
    const few = await aWard(line(1, 1, 1, 5, 5), { k: 3, backend, ...more });
    expect(groups(few.labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(few.warnings.join()).toContain('only 2');
    const pile = await aWard(line(...new Array(20).fill(0), 10, 11), { k: 3, backend, ...more });
    expect(groups(pile.labels).map(({ length }) => length)).toEqual([20, 1, 1]);
    expect((await aWard(line(4, 4), { k: 1, backend, ...more })).columnWeights).toEqual([[0]]);
  });

  it('keeps the digits of map coordinates', async () => {
    const rows = [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]);
    const { centers } = await aWard(rows, { k: 2, backend });
    expect(centers[0][1]).toBeCloseTo(5403547.015, 6);
    expect(centers[1][1]).toBeCloseTo(5403547.215, 6);
  });
});

it('adds clusters up to minInitial, even if theta leaves only one', async () => {
  const { anomalousCount, tree } = await aWard(PLAIN.rows, { k: 3, minAnomalousSize: 1000, minInitial: 9 });
  expect([anomalousCount, tree.merges.length / 4 + 1]).toEqual([1, 9]);
});

it('scores the Minkowski silhouette near p = 2 as it does the squared one', async () => {
  const options = { k: 3, p: 'auto', grid: { p: [2, 2.0001] }, silhouette: 'minkowski' };
  const { trials } = await aWard(PLAIN.rows, options);
  expect(trials[1].silhouette).toBeCloseTo(trials[0].silhouette, 3);
});

it.each([
  [{ p: 1 }, '"p"'],
  [{ beta: 0.5 }, '"beta"'],
  [{ p: 'auto', grid: { p: [] } }, '"grid"'],
  [{ weighted: false, p: 3 }, '"weighted"'],
  [{ minInitial: 2 }, '"minInitial"'],
])('refuses %j', async (options, name) => {
  await expect(aWard(PLAIN.rows, { k: 3, ...options })).rejects.toThrow(name);
});

it('refuses a size that it could not finish', async () => {
  const many = { data: new Float32Array(200_000), dims: 1 };
  await expect(aWard(many, { k: 2000, backend: 'cpu' })).rejects.toMatchObject({ code: 'TOO_LARGE' });
});

import { describe, expect, it } from 'vitest';
import { choosePeaks, cut, nearestDescent, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const EXAMPLE = line(1, 2, 3, 4, 7, 8, 9);
const { rows, truth } = blobs({ centers: line(0, 12, 30), count: 210 });

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (points, options) => nearestDescent(points, { backend, ...options });

  it(`gives the paper's worked example`, async () => {
    const { density, parent, kappa, centers, labels } = await fit(EXAMPLE, { bandwidth: 1, k: 2 });
    expect(Array.from(density, (value) => value.toFixed(2)).join(' ')).toBe(
      '1.56 1.88 1.90 1.63 1.58 1.76 1.51',
    );
    expect(Array.from(parent)).toEqual([1, 2, -1, 2, 5, 2, 5]);
    expect(Array.from(kappa)).toEqual([1, 1, 0, 1, 1, 4, 1]);
    expect(Array.from(centers)).toEqual([2, 5]);
    expect(Array.from(labels)).toEqual([0, 0, 0, 0, 1, 1, 1]);
  });

  it('counts kappa in the open ball, also beyond the listed neighbours', async () => {
    const whole = rows.map(([x]) => Math.round(20 * x));
    const { parent, kappa } = await fit(line(...whole));
    const inBall = (x, row) =>
      whole.filter((other) => Math.abs(other - x) < Math.abs(whole[parent[row]] - x));
    expect(Array.from(kappa)).toEqual(whole.map((x, row) => inBall(x, row).length));
    expect(Math.max(...kappa)).toBeGreaterThan(60);
  });

  it('interpolates the bandwidth between two distances', async () => {
    expect((await fit(line(0, 1, 3, 7), { quantile: 0.3 })).sigma).toBeCloseTo(2.3, 6);
  });

  it.each(['kappa', 'product', 'length'])('has one tree for every k by %s', async (weight) => {
    const holed = rows.toSpliced(3, 0, [Number.NaN]);
    const first = await fit(holed, { weight, k: 1, invalid: 'skip' });
    for (const k of [3, 40]) {
      const { labels } = await fit(holed, { weight, k, invalid: 'skip' });
      expect(groups(cut(first.tree, { k }).labels)).toEqual(groups(labels));
      expect(choosePeaks(first, { k }).labels).toEqual(labels);
    }
  });

  it('cuts by another weight with no new pass', async () => {
    const result = await fit(rows);
    const { labels } = await fit(rows, { k: 9, weight: 'product' });
    expect(choosePeaks({ ...result, score: result.product }, { k: 9 }).labels).toEqual(labels);
  });

  it('cuts by hand', async () => {
    const listed = await fit([[null], ...EXAMPLE], { bandwidth: 1, cut: [6], invalid: 'skip' });
    expect(Array.from(listed.centers)).toEqual([3, 6]);
    const limited = await fit(EXAMPLE, { bandwidth: 1, cut: { minLength: 5, minDensity: 1.7 } });
    expect(Array.from(limited.centers)).toEqual([2, 5]);
    await expect(fit(EXAMPLE, { cut: { minLength: 100 } })).rejects.toThrow(
      /density .* from .* length .* from/,
    );
  });

  it('estimates the density from a sample, in which no point meets itself', async () => {
    const { labels, density } = await fit(rows, { k: 3, bandwidth: 1, sampleSize: 70 });
    expect(groups(labels)).toEqual(groups(truth));
    const exact = await fit(rows, { bandwidth: 1 });
    const total = (values) => values.reduce((sum, value) => sum + value);
    expect(total(density) / total(exact.density)).toBeCloseTo(1, 1);
    expect(Math.max(...(await fit(rows, { bandwidth: 1e-9, sampleSize: 70 })).density)).toBe(1);
  });

  it('ranks densities that 1 would swallow', async () => {
    expect(Array.from((await fit(line(0, 40, 70, 101), { bandwidth: 1 })).parent)).toEqual([1, 2, -1, 2]);
  });

  it('never parts duplicates, and says so', async () => {
    const { labels, warnings } = await fit(line(1, 1, 1, 5, 5), { k: 3 });
    expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1]);
    expect(warnings.join()).toContain('only 2 distinct');
  });

  it('finds two grids in any row order', async () => {
    const grids = Array.from({ length: 18 }, (_, i) => [(i % 3) + (i < 9 ? 0 : 12), Math.floor(i / 3) % 3]);
    for (let seed = 0; seed < 5; seed++) {
      const shuffled = new Random(seed).shuffle([...grids]);
      expect(groups((await fit(shuffled, { k: 2 })).labels)).toEqual(groups(shuffled.map(([x]) => +(x > 5))));
    }
  });

  it('labels a new point', async () => {
    const { model, labels } = await fit(line(0, 1, 2, 10, 11, 12), { k: 2 });
    expect(Array.from((await predict(model, line(1.5, 13), { backend })).labels)).toEqual([
      labels[0],
      labels[5],
    ]);
  });
});

it.each([
  [{ k: 2, cut: [1] }, '"cut" cannot be given with "k"'],
  [{ cut: [7] }, '"cut" lists row 7'],
  [{ cut: { minDelta: 1 } }, '"cut" must be'],
  [{ quantile: 0.1, bandwidth: 1 }, '"quantile" cannot be given'],
])('refuses %j', (options, message) => expect(nearestDescent(EXAMPLE, options)).rejects.toThrow(message));

it('refuses a sum that it could not finish', () =>
  expect(nearestDescent(uniform(800_000, 1), { sampleSize: 800_000, backend: 'cpu' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  }));

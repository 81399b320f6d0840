import { describe, expect, it } from 'vitest';
import { choosePeaks, densityPeaks, noisyPeaks } from '../../../src/index.ts';
import { mean } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const { rows, truth } = blobs({ centers: line(0, 20, 40), count: 240 });

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (points, options) => noisyPeaks(points, { backend, ...options });

  it('says that it gives no privacy, also after another choice of centres', async () => {
    const result = await fit(rows);
    expect(result.warnings).toEqual([expect.stringContaining('gives no privacy')]);
    expect(choosePeaks(result, { k: 2 }).privacy).toBe('none');
  });

  it('is densityPeaks when there is no noise', async () => {
    const options = { k: 5, quantile: 0.03, metric: 'chebyshev', scale: 'zscore', backend };
    const { labels, density } = await densityPeaks(rows, options);
    expect(await fit(rows, { ...options, noiseScale: 0 })).toMatchObject({ labels, density });
  });

  it('adds Laplace noise of the given scale, by the seed', async () => {
    const points = uniform(1000, 1);
    const exact = (await fit(points, { noiseScale: 0 })).density;
    const { density, score } = await fit(points, { noiseScale: 50 });
    const noise = density.map((value, row) => (value - exact[row]) / 50);
    expect(Math.abs(mean(noise))).toBeLessThan(0.15);
    expect(Math.abs(mean(noise.map(Math.abs)) - 1)).toBeLessThan(0.1);
    expect(Math.abs(mean(noise.map((value) => value ** 2)) - 2)).toBeLessThan(0.4);
    expect([Math.min(...density) < 0, Math.min(...score)]).toEqual([true, 0]);
    expect((await fit(points, { noiseScale: 50, seed: 1 })).density).not.toEqual(density);
  });

  it.each([1e-12, 1, 1e25])('finds a radius in the band at a scale of %d', async (factor) => {
    const values = rows.map(([x]) => x * factor);
    const { radius } = await fit(line(...values), { band: [0.05, 0.06], scale: 'none' });
    const within = values.flatMap((x, row) =>
      values.slice(0, row).filter((other) => Math.abs(x - other) < radius),
    );
    expect(Math.abs(within.length / ((240 * 239) / 2) - 0.055)).toBeLessThanOrEqual(0.005);
  });

  it('ends its search where no radius is in the band', async () => {
    const { labels } = await fit(line(0, 1e20, 1e21, 1.1e21), { k: 2, scale: 'none', noiseScale: 0 });
    expect(groups(labels)).toEqual(groups([0, 0, 1, 1]));
  });

  it('takes the centres above both midranges when there is no k', async () => {
    expect(groups((await fit(rows)).labels)).toEqual(groups(truth));
  });

  it('never parts duplicates, although their noise differs', async () => {
    const { labels, warnings } = await fit(line(1, 1, 1, 5, 5), { k: 3, noiseScale: 100 });
    expect(groups(labels)).toEqual(groups([0, 0, 0, 1, 1]));
    expect(warnings.join()).toContain('only 2 distinct');
  });
});

it.each([
  [{ band: [0.04, 0.01] }, '"band" must be'],
  [{ band: [0.01, 0.04], quantile: 0.02 }, '"band" cannot be given'],
  [{ noiseScale: -1 }, '"noiseScale" must be'],
])('refuses %j', (options, message) => expect(noisyPeaks(rows, options)).rejects.toThrow(message));

it('refuses a size that it could not finish', () =>
  expect(noisyPeaks(uniform(800_000, 1), { scale: 'none', backend: 'cpu' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  }));

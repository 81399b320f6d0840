import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, bisectingKMeans, depddp, pca } from '../../../src/index.ts';
import { dot } from '../../../src/math/matrix.ts';
import { mean, sum } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';

const THREE = blobs({
  centers: [
    [0, 0, 0],
    [20, 5, 0],
    [5, 30, 12],
  ],
  count: 450,
});
const ONE = blobs({ centers: [[0, 0, 0]], count: 1000 });

it.each(Object.entries({ depddp, bisectingKMeans }))(
  '%s parts clusters finer than its grid',
  async (_, method) => {
    const { rows, truth } = blobs({ centers: line(0, 1e6, 2e6, 3e6), count: 800 });
    expect(adjustedRandIndex((await method(rows)).labels, truth)).toBeGreaterThan(0.95);
  },
);

describe('depddp', () => {
  it.each(BACKENDS)('reports the density at the bottom of the valley on %s', async (backend) => {
    const { rows } = blobs({ centers: [[0], [5]], count: 60_000 });
    const values = rows.flat();
    const middle = mean(values);
    const deviation = Math.sqrt(sum(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
    const width = deviation * (4 / (3 * values.length)) ** 0.2;
    const densityAt = (place) =>
      mean(values.map((value) => Math.exp(-(((value - place) / width) ** 2) / 2))) /
      (width * Math.sqrt(2 * Math.PI));
    const { splits } = await depddp(rows, { backend });
    expect(splits).toHaveLength(1);
    const [{ offset, density }] = splits;
    expect(density / densityAt(offset)).toBeCloseTo(1, 2);
    expect(density).toBeLessThan(Math.min(densityAt(offset - 0.1), densityAt(offset + 0.1)));
  });

  it.each(['minima', 'likelihood'])('counts clusters by %s', async (stop) => {
    expect(adjustedRandIndex((await depddp(THREE.rows, { stop })).labels, THREE.truth)).toBe(1);
    expect((await depddp(ONE.rows, { stop })).clusterCount).toBe(1);
  });

  it('cuts at the mean as PDDP, which needs k', async () => {
    const { labels, splits } = await depddp(line(0, 1, 2, 3, 6, 7, 20), { k: 2, split: 'sign' });
    expect(groups(labels)[1]).toEqual([4, 5, 6]);
    expect(splits[0].density).toBeNull();
    await expect(depddp(ONE.rows, { split: 'sign' })).rejects.toThrow('"k" is needed');
  });

  it('finds the principal axis of wide points without their covariance', async () => {
    const { rows } = blobs({ centers: [new Array(120).fill(0)], count: 200 });
    const [{ normal }] = (await depddp(rows, { k: 2, split: 'sign' })).splits;
    const [axis] = (await pca(rows, { dims: 1 })).components;
    expect(dot(normal, axis)).toBeCloseTo(1, 5);
  });

  it('sees no valley behind a wide kernel, or beside too few points', async () => {
    expect((await depddp(THREE.rows, { bandwidthScale: 10 })).clusterCount).toBe(1);
    expect((await depddp(THREE.rows, { minClusterSize: 200 })).clusterCount).toBe(1);
  });
});

describe('bisectingKMeans', () => {
  const variants = [{}, { retest: false }, { select: 'share' }, { split: 'valley' }, { stop: 'likelihood' }];

  it.each(variants)('counts clusters with %o', async (options) => {
    expect(adjustedRandIndex((await bisectingKMeans(THREE.rows, options)).labels, THREE.truth)).toBe(1);
    expect((await bisectingKMeans(ONE.rows, options)).clusterCount).toBe(1);
  });

  it.each(BACKENDS)('votes on histograms of a large leaf on %s', async (backend) => {
    const { rows, truth } = blobs({ centers: [THREE.rows[0], THREE.rows[1]], count: 12_000 });
    for (const stop of ['minima', 'likelihood'])
      expect(adjustedRandIndex((await bisectingKMeans(rows, { stop, backend })).labels, truth)).toBe(1);
  });

  it('reports the share of the vote, which k makes needless', async () => {
    for (const { share } of (await bisectingKMeans(THREE.rows, { threshold: 0.6 })).splits)
      expect(share).toBeGreaterThanOrEqual(0.6);
    expect((await bisectingKMeans(THREE.rows, { k: 2 })).splits[0].share).toBeNull();
  });

  it('reaches k by valleys, and by 2-means where there is none', async () => {
    expect((await bisectingKMeans(THREE.rows, { k: 5, split: 'valley' })).clusterCount).toBe(5);
  });

  it('finds a stray point that its sample missed', async () => {
    const { labels } = await bisectingKMeans(line(...new Array(999).fill(0), 1), { k: 2, sampleSize: 2 });
    expect(groups(labels)[1]).toEqual([999]);
  });
});

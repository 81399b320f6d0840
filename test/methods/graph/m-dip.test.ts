import { describe, expect, it } from 'vitest';
import { cut, mDip, nearestNeighbors, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

/** Point by point from the top, with no basins and no tree: each joins what its higher neighbours are in. */
function plainClusters({ indices }, width, height, threshold) {
  const order = [...height.keys()].sort((a, b) => height[b] - height[a] || a - b);
  const peakOf = new Int32Array(height.length).fill(-1);
  for (const row of order) {
    const higher = indices.subarray(row * width, (row + 1) * width).filter((other) => peakOf[other] >= 0);
    peakOf[row] = higher.length > 0 ? peakOf[higher[0]] : row;
    for (const other of higher) {
      const [top, lower] = [peakOf[row], peakOf[other]].sort((a, b) => order.indexOf(a) - order.indexOf(b));
      if (height[lower] - height[row] < threshold)
        peakOf.set(peakOf.map((peak) => (peak === lower ? top : peak)));
    }
  }
  return groups(peakOf);
}

describe.each(BACKENDS)('mDip on %s', (backend) => {
  it('merges the peaks that are too shallow, as a cut of its tree does', async () => {
    const points = uniform(300, 2);
    const lists = await nearestNeighbors(points, { neighbors: 4, backend });
    for (const threshold of [0.05, 0.3, 0.6]) {
      const result = await mDip(points, { neighbors: 4, threshold, backend });
      const { labels, height, tree, centers } = result;
      expect(groups(labels)).toEqual(plainClusters(lists, 4, height, threshold));
      expect(groups(cut(tree, { height: threshold }).labels)).toEqual(groups(labels));
      expect(Array.from(centers, (row) => labels[row])).toEqual([...Array(result.clusterCount).keys()]);
    }
  });

  it('finds one cluster in uniform noise', async () => {
    const { clusterCount, nullDimension } = await mDip(uniform(1000, 2), { backend });
    expect([clusterCount, nullDimension]).toEqual([1, 2]);
  });

  it('keeps separate parts apart, and says so when they are more than k', async () => {
    const rows = line(0, 1, 2, 100, 101, 102, 200, 201, 202);
    const { labels, warnings, tree } = await mDip(rows, { k: 2, neighbors: 2, backend });
    expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2]);
    expect(warnings.join()).toContain('3 peaks');
    expect(cut(tree, { k: 2 }).clusterCount).toBe(2);
  });

  it('takes more copies than neighbours', async () => {
    const rows = line(...Array(10).fill(0), 5, 5.1, 5.2, 5.3);
    const { labels, height } = await mDip(rows, { neighbors: 3, simulations: 20, backend });
    expect(groups(labels).map((members) => members.length)).toEqual([10, 4]);
    expect(height.every(Number.isFinite)).toBe(true);
    const few = await mDip(line(1, 1, 1, 5, 5), { k: 3, backend });
    expect([few.clusterCount, few.warnings.join()]).toEqual([2, expect.stringContaining('only 2')]);
  });

  it('labels new points', async () => {
    const { model } = await mDip(line(0, 1, 2, 10, 11, 12), { k: 2, backend });
    const { labels } = await predict(model, line(0, 1, 2, 10, 11, 12, 1.5), { backend });
    expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1, 1, 0]);
  });
});

describe('mDip', () => {
  const fit = (points, options) => mDip(points, { backend: 'cpu', ...options });

  it('measures a flat square in more columns as flat, and passes over constant columns', async () => {
    const { data } = uniform(600, 2);
    const rows = Array.from({ length: 600 }, (_, row) => {
      const [x, y] = data.subarray(2 * row);
      return [x, y, x + y, x - y, 7];
    });
    const fits = await Promise.all(
      ['intrinsic', 'ambient', 6].map((nullDimension) => fit(rows, { nullDimension })),
    );
    expect(fits.map(({ nullDimension }) => nullDimension)).toEqual([2, 4, 6]);
    expect(fits[0].threshold).toBeGreaterThan(fits[1].threshold);
  });

  it('simulates a threshold that agrees with its table, and is stricter at a lower significance', async () => {
    const points = uniform(300, 2);
    const at = async (significance) => (await fit(points, { significance })).threshold;
    expect(await at(0.051)).toBeCloseTo(await at(0.05), 1);
    expect(await at(0.01)).toBeGreaterThan(await at(0.5));
    expect((await fit(points, { significance: 0.001 })).warnings.join()).toContain('at least 1000');
  });

  it('gives one cluster for no more points than a list holds, or for one Gaussian', async () => {
    expect((await fit(line(0, 1, 2, 10, 11, 12))).clusterCount).toBe(1);
    expect((await fit(blobs({ centers: [[0, 0]], count: 1000 }).rows)).clusterCount).toBe(1);
  });

  it('takes k or a threshold, not both', async () => {
    await expect(fit(line(0, 1), { k: 1, threshold: 1 })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
});

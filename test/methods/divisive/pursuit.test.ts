import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, mcdc, mdh } from '../../../src/index.ts';
import { dot } from '../../../src/math/matrix.ts';
import { mean, sum } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';

/** Two clusters that lean, so that the line between their centres does not part them. */
function leaning(count) {
  const { rows, truth } = blobs({
    centers: [
      [0, 0],
      [0, 12],
    ],
    count,
  });
  return { rows: rows.map(([x, y]) => [3 * x + 0.6 * y, 0.3 * y]), truth };
}

describe('mcdc', () => {
  const { rows, truth } = leaning(400);

  it.each([{}, { solver: 'fisher' }, { bins: 256 }])('improves on 2-means with %o', async (options) => {
    const start = await mcdc(rows, { k: 2, maxIterations: 0 });
    const { labels, splits, projection } = await mcdc(rows, { k: 2, ...options });
    expect(adjustedRandIndex(start.labels, truth)).toBeLessThan(0.8);
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    const [{ normal, offset, varianceRatio }] = splits;
    expect(projection[7]).toBeCloseTo(dot(normal, rows[7]) - offset, 5);
    const squares = (values, middle = mean(values)) => sum(values.map((value) => (value - middle) ** 2));
    const within = sum(groups(labels).map((members) => squares(members.map((row) => projection[row]))));
    expect(varianceRatio).toBeCloseTo(squares(projection) / within - 1, 6);
  });

  it.each(BACKENDS)('climbs on histograms of a large leaf on %s', async (backend) => {
    const large = leaning(60_000);
    const { labels } = await mcdc(large.rows, { k: 2, sampleSize: 2000, backend });
    expect(adjustedRandIndex(labels, large.truth)).toBe(1);
  });

  it('splits in the order asked for', async () => {
    const wide = blobs({ centers: [[0]], count: 100 }).rows;
    const points = [...wide, ...line(100, 100.01, 100.02, 103, 103.01, 103.02)];
    const sizeOfSecond = async (splitOrder) => {
      const { nodes, splits } = await mcdc(points, { k: 3, splitOrder });
      return nodes[splits[1].node].size;
    };
    expect([await sizeOfSecond('size'), await sizeOfSecond('ratio')]).toEqual([100, 6]);
  });

  it('leaves enough points on each side', async () => {
    const points = line(0, 1, 2, 3, 4, 100);
    expect(groups((await mcdc(points, { k: 2, minClusterSize: 2 })).labels)[1]).toEqual([4, 5]);
    expect((await mcdc(points, { k: 2, minClusterSize: 4 })).clusterCount).toBe(1);
  });

  it('refuses what it cannot do', async () => {
    await expect(mcdc(rows, { k: 2, bins: 1 })).rejects.toThrow('"bins" is 1');
    const wide = [0, 1].map((value) => new Array(1025).fill(value));
    await expect(mcdc(wide, { k: 2, solver: 'fisher' })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  });
});

describe('mdh', () => {
  const { rows, truth } = leaning(400);

  it.each(BACKENDS)('finds a gap that no principal axis shows on %s', async (backend) => {
    const large = leaning(30_000);
    const { labels, splits, projection } = await mdh(large.rows, {
      backend,
      maxOffsets: [0.01, 0.3],
      bandwidth: 0.6,
    });
    expect(adjustedRandIndex(labels, large.truth)).toBe(1);
    const [{ bandwidth, density, depth, curve }] = splits;
    const kernels = projection.map((height) => Math.exp(-((height / bandwidth) ** 2) / 2));
    expect(density / (mean(kernels) / (bandwidth * Math.sqrt(2 * Math.PI)))).toBeCloseTo(1, 4);
    expect(Math.max(...curve.densities) / density / (depth + 1)).toBeCloseTo(1, 1);
    expect((sum(curve.densities) * (curve.to - curve.from)) / curve.densities.length).toBeCloseTo(1, 0);
  });

  it.each([1, 0.1, 1e-9])(
    'keeps its numbers finite in a wide gap, at a bandwidth scale of %d',
    async (bandwidthScale) => {
      const far = blobs({
        centers: [
          [0, 0],
          [1000, 0],
        ],
        count: 100,
      });
      const { labels, splits, warnings } = await mdh(far.rows, { bandwidthScale });
      expect(adjustedRandIndex(labels, far.truth)).toBe(1);
      expect(splits[0].depth).toBeGreaterThan(1);
      expect(splits[0].depth).toBeLessThan(Infinity);
      expect(warnings).toHaveLength(bandwidthScale < 1e-3 ? 1 : 0);
    },
  );

  it('takes further starts', async () => {
    const { splits } = await mdh(rows, { starts: [[0, -2]], maxIterations: 0, bandwidth: 0.5 });
    expect(splits[0].normal).toEqual([0, -1]);
  });

  it.each([1, -1])('follows the known points, where the first is of class %d', async (side) => {
    const corners = blobs({
      centers: [
        [0, 0],
        [0, 8],
        [20, 0],
        [20, 8],
      ],
      count: 200,
    });
    const known = corners.truth.map((blob, row) => (row < 8 ? side * (blob % 2 ? -1 : 1) : 0));
    const { labels } = await mdh(corners.rows, { known });
    expect(Array.from(labels)).toEqual(corners.truth.map((blob) => (blob % 2) ^ Number(side > 0)));
  });

  it('splits the deepest leaf when asked, and no leaf below minClusterSize', async () => {
    const points = blobs({ centers: [[0], [7], [0], [7], [200], [240]], count: 240 }).rows;
    const sizeOfSecond = async (options) => {
      const { nodes, splits } = await mdh(points, { k: 3, ...options });
      return nodes[splits[1]?.node]?.size;
    };
    expect(await sizeOfSecond({})).toBe(160);
    expect(await sizeOfSecond({ splitOrder: 'depth' })).toBe(80);
    expect(await sizeOfSecond({ minClusterSize: 200 })).toBeUndefined();
  });

  it('warns of a split with no valley', async () => {
    const { warnings } = await mdh(blobs({ centers: [[0]], count: 500 }).rows, { bandwidthScale: 3 });
    expect(warnings.join()).toContain('no valley');
  });

  it.each([
    [{ known: [1, -1] }, 'has 2 entries'],
    [{ known: truth }, 'at least one -1'],
    [{ known: truth.with(3, 2) }, 'is 2 in row 3'],
    [{ known: truth, k: 3 }, '"k" is 3'],
    [{ starts: [[1]] }, 'there are 2 columns'],
    [{ starts: [[0, 0]] }, 'no direction in row 0'],
    [{ maxOffsets: [] }, '"maxOffsets" must be'],
  ])('names a bad option: %#', async (options, message) => {
    await expect(mdh(rows, options)).rejects.toThrow(message);
  });
});

import { describe, expect, it } from 'vitest';
import { generateProblem } from '../../../bench/quality/problems.ts';
import { adjustedRandIndex, cluster, cut, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const copies = (count, point) => Array.from({ length: count }, () => point);
const FOUR = blobs({
  centers: [
    [0, 0],
    [9, 0],
    [40, 0],
    [40, 9],
  ],
  count: 600,
});

describe.each(BACKENDS)('on %s', (backend) => {
  const run = (points, options = {}) => cluster(points, { ...options, backend });

  it('finds a ring around a blob, and says why', async () => {
    const random = new Random(1);
    const truth = Array.from({ length: 900 }, (_, row) => Number(row % 3 > 0));
    const rows = truth.map((ring, row) =>
      [Math.cos(row), Math.sin(row)].map((side) => 6 * ring * side + 0.4 * random.normal()),
    );
    const { labels, choice } = await run(rows);
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    expect(choice).toMatchObject({
      metric: 'euclidean',
      neighbors: 16,
      reason: expect.stringContaining('2 clusters'),
    });
  });

  it('gives a tree of coarser and finer answers', async () => {
    const { labels, clusterCount, tree } = await run(FOUR.rows);
    expect(clusterCount).toBe(4);
    expect(cut(tree, { k: 4 }).labels).toEqual(labels);
    expect(
      adjustedRandIndex(
        cut(tree, { k: 2 }).labels,
        FOUR.truth.map((blob) => blob >> 1),
      ),
    ).toBe(1);
    const finer = groups(cut(tree, { k: 9 }).labels);
    expect(finer.map((rows) => new Set(rows.map((row) => labels[row])).size)).toEqual(new Array(9).fill(1));
  });

  it('marks plain outliers, unless told not to', async () => {
    const rows = [...FOUR.rows, [20, 60], [-50, -50]];
    const { labels, clusterCount } = await run(rows);
    expect([clusterCount, labels.indexOf(-1), labels.at(-1)]).toEqual([4, 600, -1]);
    expect((await run(rows, { noise: false })).labels).not.toContain(-1);
  });
});

describe('the default', () => {
  it.each([1, 2, 3, 6])('finds one cluster in %i-D data with no structure', async (dims) => {
    expect((await cluster(uniform(1500, dims))).clusterCount).toBe(1);
    expect((await cluster(blobs({ centers: [copies(dims, 0)], count: 1500 }).rows)).clusterCount).toBe(1);
  });

  it.each([
    ['two triples', line(0, 1, 2, 10, 11, 12), {}, [3, 3]],
    ['two piles', [...copies(50, [0, 0]), ...copies(50, [1, 1])], {}, [50, 50]],
    ['one pile', copies(100, [0, 0]), {}, [100]],
    ['more copies than neighbours', [...copies(10, [0]), ...line(5, 5.1, 5.2, 5.3)], {}, [10, 4]],
    ['k above the distinct points', line(1, 1, 1, 5, 5), { k: 3 }, [3, 2]],
    ['k as large as it can be', line(1, 2, 4), { k: 3 }, [1, 1, 1]],
    ['a graph in several parts', line(0, 1, 2, 100, 101, 102, 400, 401, 402), { k: 2 }, [6, 3]],
    ['map coordinates', [0.01, 0.02, 0.21, 0.22].map((north) => [512700, 5403547 + north]), { k: 2 }, [2, 2]],
    [
      'directions',
      [
        [1, 0],
        [100, 1],
        [0, 1],
        [1, 100],
      ],
      { k: 2, metric: 'cosine' },
      [2, 2],
    ],
  ])('takes %s', async (_, rows, options, sizes) => {
    const labels = sizes.flatMap((size, label) => copies(size, label));
    expect(Array.from((await cluster(rows, options)).labels)).toEqual(labels);
  });

  it('parts two grids in any row order', async () => {
    const grids = Array.from({ length: 18 }, (_, i) => [(i % 3) + (i < 9 ? 0 : 12), Math.floor((i % 9) / 3)]);
    for (let seed = 0; seed < 20; seed++) {
      const rows = new Random(seed).shuffle([...grids]);
      expect(
        adjustedRandIndex(
          (await cluster(rows)).labels,
          rows.map(([x]) => Number(x > 5)),
        ),
      ).toBe(1);
    }
  });

  it('reads density from the copies of rounded data', async () => {
    const { rows, truth } = blobs({
      centers: [
        [0, 0],
        [18, 0],
      ],
      count: 20_000,
      spread: 3,
    });
    const { labels } = await cluster(rows.map((row) => row.map(Math.round)));
    expect(adjustedRandIndex(labels, truth)).toBeGreaterThan(0.97);
  });

  it('does not let a pile of copies cut up its cluster', async () => {
    const { labels, clusterCount } = await cluster([
      ...FOUR.rows,
      ...copies(2000, [0, 0]),
      ...copies(500, [90, 90]),
    ]);
    expect([clusterCount, labels[600]]).toEqual([5, labels[0]]);
  });

  it.each([1e-25, 1e25])('is not moved by a scale of %d', async (factor) => {
    const scaled = await cluster(FOUR.rows.map((row) => row.map((value) => value * factor)));
    expect(scaled.labels).toEqual((await cluster(FOUR.rows)).labels);
  });

  it('sends a table with text to the mixed dissimilarity', async () => {
    const random = new Random(2);
    const truth = Array.from({ length: 200 }, (_, row) => row % 2);
    const rows = truth.map((kind) => [
      ['red', 'blue'][kind],
      ['wool', 'silk'][kind],
      100 * random.uniform(),
      random.uniform(),
    ]);
    const { labels, choice, model } = await cluster(rows);
    expect([choice.metric, adjustedRandIndex(labels, truth)]).toEqual(['mixed', 1]);
    expect(Array.from((await predict(model, [['blue', 'silk', 3, 0.5]])).labels)).toEqual([labels[1]]);
  });

  it('takes an approximate graph of many columns when asked to', async () => {
    const centers = [0, 1, 2].map((blob) => copies(24, 0).with(blob, 9));
    const { rows, truth } = blobs({ centers, count: 6000 });
    const { labels, choice } = await cluster(rows, { approximate: true });
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    expect(choice.recall).toBeGreaterThanOrEqual(0.95);
  });

  it('warns when one column swamps the rest', async () => {
    const rows = FOUR.rows.map(([x, y]) => [y, 1000 * x]);
    expect((await cluster(rows)).warnings).toEqual([expect.stringContaining('column 1')]);
    expect((await cluster(rows, { scale: 'zscore' })).warnings).toEqual([]);
  });

  it('clusters one point a voxel, and labels all', async () => {
    const { rows, truth } = blobs({
      centers: [
        [0, 0, 0],
        [14, 0, 0],
      ],
      count: 20_000,
    });
    const { labels, tree } = await cluster(rows, { voxelSize: 0.5, noise: false });
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    expect(tree.merges.length).toBeLessThan((await cluster(rows)).tree.merges.length / 3);
  });

  it('does well on generated problems that no constant was set on', async () => {
    const totals = [0, 0];
    for (let seed = 1000; seed < 1040; seed++) {
      const { rows, truth } = generateProblem(seed, 400, 1500);
      const scored = (_, row) => truth[row] !== 'noise';
      for (const [which, k] of [new Set(truth.filter(scored)).size, undefined].entries()) {
        totals[which] +=
          adjustedRandIndex((await cluster(rows, { k })).labels.filter(scored), truth.filter(scored)) / 40;
      }
    }
    expect(totals[0]).toBeGreaterThan(0.9);
    expect(totals[1]).toBeGreaterThan(0.8);
  });
});

import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, choosePeaks, cluster, densityPeaks, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { BACKENDS } from '../../support/engines.ts';
import { distanceTable } from '../../support/oracle.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const TRIPLES = line(0, 1, 2, 10, 11, 12);
const TOUCHING = blobs({
  centers: [
    [0, 0],
    [4, 0],
    [2, 4],
  ],
  count: 150,
}).rows;
const copies = (count, point) => Array.from({ length: count }, () => point);

/** The paper, step by step, on the whole matrix. */
function plainPeaks(rows, k, metric) {
  const table = distanceTable(rows, rows, metric);
  const pairs = table.flatMap((distances, row) => distances.slice(0, row)).sort((a, b) => a - b);
  const radius = pairs[Math.ceil(0.02 * pairs.length) - 1];
  const all = rows.map((_, row) => row);
  const density = all.map((i) =>
    all.reduce((sum, j) => sum + (i === j ? 0 : Math.exp(-((table[i][j] / radius) ** 2))), 0),
  );
  const order = all.toSorted((a, b) => density[b] - density[a]);
  const parent = all.map(
    (i) => order.slice(0, order.indexOf(i)).sort((a, b) => table[i][a] - table[i][b])[0] ?? -1,
  );
  const score = all.map((i) => density[i] * (table[i][parent[i]] ?? Math.max(...table[i])));
  const centers = all.toSorted((a, b) => score[b] - score[a]).slice(0, k);
  const labelOf = (row) => (centers.includes(row) ? centers.indexOf(row) : labelOf(parent[row]));
  const labels = all.map(labelOf);
  const touching = all.flatMap((i) =>
    all.filter((j) => labels[i] !== labels[j] && table[i][j] <= radius).map((j) => [i, j]),
  );
  const border = (label) =>
    Math.max(
      0,
      ...touching.filter(([i]) => labels[i] === label).map(([i, j]) => (density[i] + density[j]) / 2),
    );
  return {
    radius,
    centers,
    labels,
    density,
    halo: all.map((row) => Number(density[row] < border(labels[row]))),
  };
}

describe.each(BACKENDS)('on %s', (backend) => {
  const peaksOf = (points, options = {}) => densityPeaks(points, { ...options, backend });

  it.each(['euclidean', 'manhattan'])('follows the paper under the %s metric', async (metric) => {
    const expected = plainPeaks(TOUCHING, 20, metric);
    const result = await peaksOf(TOUCHING, { k: 20, halo: true, metric });
    expect(result.radius).toBeCloseTo(expected.radius, 5);
    for (const field of ['centers', 'labels', 'halo'])
      expect(Array.from(result[field]), field).toEqual(expected[field]);
    expect(expected.halo).toContain(1);
    for (const [row, density] of expected.density.entries())
      expect(result.density[row]).toBeCloseTo(density, 4);
  });

  it('keeps the centimetres of map coordinates', async () => {
    const points = [0.01, 0.02, 0.21, 0.22].map((north) => [512700, 5403547 + north]);
    const { labels, radius } = await peaksOf(points, { k: 2 });
    expect(groups(labels)).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect(radius).toBeCloseTo(0.01, 7);
  });

  it.each([1e-25, 1e25])('gives the same clusters at a scale of %d', async (factor) => {
    const scaled = await peaksOf(
      TOUCHING.map((row) => row.map((value) => value * factor)),
      { k: 3 },
    );
    const plain = await peaksOf(TOUCHING, { k: 3 });
    expect(scaled.labels).toEqual(plain.labels);
    expect(scaled.radius / factor).toBeCloseTo(plain.radius, 5);
  });

  it('warns when k is above the distinct points', async () => {
    const { labels, clusterCount, warnings } = await peaksOf(line(1, 1, 1, 5, 5), { k: 3 });
    expect([clusterCount, groups(labels)]).toEqual([
      2,
      [
        [0, 1, 2],
        [3, 4],
      ],
    ]);
    expect(warnings).toEqual([expect.stringContaining('only 2 distinct')]);
  });

  it.each(['gaussian', 'cutoff', 'knn'])(
    'finds k when duplicates make the cut-off zero: %s',
    async (density) => {
      const two = await peaksOf([...copies(50, [0, 0]), ...copies(50, [1, 1])], { density });
      expect(Array.from(two.centers)).toEqual([0, 50]);
      const one = await peaksOf(copies(100, [0, 0]), { density });
      expect(one.clusterCount).toBe(1);
      expect([...one.score, ...two.score].every(Number.isFinite)).toBe(true);
    },
  );

  it('gives the ranges when thresholds select no centre', async () => {
    await expect(peaksOf(TRIPLES, { centers: { minDelta: 100 } })).rejects.toMatchObject({
      code: 'NO_CENTERS',
      message: expect.stringMatching(
        /density \(ρ\) runs from 0.38\d+ to 0.73\d+, and delta \(δ\) from 1 to 11/,
      ),
    });
    expect(
      Array.from((await peaksOf(TRIPLES, { centers: { minDelta: 5, minDensity: 0.5 } })).centers),
    ).toEqual([1, 4]);
  });

  it('finds a denser point that is not among the neighbours', async () => {
    const { parent, delta } = await peaksOf(line(0, 0.1, 0.2, 100, 101, 102), {
      density: 'knn',
      neighbors: 2,
    });
    expect(parent[4]).toBe(2);
    expect(delta[4]).toBeCloseTo(100.8, 4);
  });

  it('copes with more copies than neighbours', async () => {
    const { labels, score } = await peaksOf([...copies(10, [0]), ...line(5, 5.1, 5.2, 5.3)], {
      density: 'knn',
      neighbors: 3,
    });
    expect(score.every(Number.isFinite)).toBe(true);
    expect(new Set(labels.subarray(0, 10)).size).toBe(1);
  });

  it.each(['gaussian', 'cutoff', 'knn'])('parts two grids in any row order: %s', async (density) => {
    const grids = Array.from({ length: 18 }, (_, i) => [(i % 3) + (i < 9 ? 0 : 12), Math.floor((i % 9) / 3)]);
    for (let seed = 0; seed < 20; seed++) {
      const rows = new Random(seed).shuffle([...grids]);
      const { labels } = await peaksOf(rows, { k: 2, density });
      expect(
        adjustedRandIndex(
          labels,
          rows.map(([x]) => Number(x > 5)),
        ),
      ).toBe(1);
    }
  });

  it('clusters by direction, and names a row that has none', async () => {
    const rows = [
      [1, 0],
      [100, 1],
      [0, 1],
      [1, 100],
    ];
    expect(groups((await peaksOf(rows, { k: 2, metric: 'cosine' })).labels)).toEqual([
      [0, 1],
      [2, 3],
    ]);
    await expect(peaksOf([...rows, [0, 0]], { k: 2, metric: 'cosine' })).rejects.toThrow('row 4');
  });

  it('predicts by the nearest fitted point, in the fitted scaling', async () => {
    const { model, labels } = await peaksOf(TRIPLES, { k: 2, scale: 'zscore' });
    const more = await predict(model, [...TRIPLES, [1.5], [Number.NaN], [900]], { backend, invalid: 'skip' });
    expect(Array.from(more.labels)).toEqual([...labels, labels[0], -1, labels[5]]);
    await expect(predict(model, [[1, 2]])).rejects.toThrow('2 columns, but the fitted points have 1');
    await expect(predict({ labels }, TRIPLES)).rejects.toMatchObject({ code: 'INVALID_MODEL' });
  });

  it('numbers rows as the caller does when some are skipped', async () => {
    const holed = line(Number.NaN, 0, 1, 2, Infinity, 10, 11, 12);
    const result = await peaksOf(holed, { centers: [6], invalid: 'skip' });
    expect(Array.from(result.centers)).toEqual([2, 6]);
    expect(Array.from(result.parent)).toEqual([-1, 2, -1, 2, -1, 6, 2, 6]);
    expect(result.density[4]).toBeNaN();
    await expect(peaksOf(holed, { centers: [4], invalid: 'skip' })).rejects.toThrow('row 4');
    const merged = choosePeaks(result, { k: 1 });
    expect(Array.from(merged.labels)).toEqual([-1, 0, 0, 0, -1, 0, 0, 0]);
    expect(Array.from((await predict(choosePeaks(merged, { k: 2 }).model, line(0, 12))).labels)).toEqual([
      0, 1,
    ]);
  });

  it('takes more than 2³² pairs with the default cut-off', async () => {
    const { rows, truth } = blobs({
      centers: [
        [0, 0],
        [30, 0],
      ],
      count: 100_000,
    });
    expect(adjustedRandIndex((await peaksOf(rows)).labels, truth)).toBe(1);
  });

  it('finishes a chain of 200,000 parents', async () => {
    const data = new Float64Array(200_000).map((_, row) => row * (1 + row / 1e4));
    const { labels } = await peaksOf({ data, dims: 1 }, { density: 'knn', neighbors: 5, k: 1 });
    expect(labels.every((label) => label === 0)).toBe(true);
  });

  it('takes a large pile of duplicates', async () => {
    const points = uniform(200_000, 3);
    points.data.fill(0.5, 3000);
    const { labels, delta } = await peaksOf(points, { density: 'knn', neighbors: 16, k: 3 });
    expect(new Set(labels.subarray(1000))).toEqual(new Set([0]));
    expect(delta.subarray(1001).every((distance) => distance === 0)).toBe(true);
  });

  it('gives the same bits run after run', async () => {
    const points = uniform(20_000, 8);
    const runs = [];
    for (let run = 0; run < 2; run++)
      runs.push(await peaksOf(points, { k: 200, density: 'knn', neighbors: 8 }));
    for (const field of ['labels', 'score'])
      expect(Buffer.from(runs[0][field].buffer).equals(Buffer.from(runs[1][field].buffer))).toBe(true);
  });
});

describe('choosePeaks', () => {
  it.each([{ k: 7 }, {}, { centers: [5, 9] }, { centers: { minDelta: 1 } }])(
    'equals a new run with %j',
    async (rule) => {
      const first = await densityPeaks(TOUCHING, { k: 2, halo: true });
      const before = structuredClone(first);
      const { timings: _, ...chosen } = choosePeaks(first, rule);
      const { timings: __, ...fresh } = await densityPeaks(TOUCHING, rule);
      expect(chosen).toEqual(fresh);
      expect(first).toEqual(before);
    },
  );

  it('refuses what it cannot do', async () => {
    const result = await densityPeaks(TRIPLES);
    expect(() => choosePeaks(result, { k: 7 })).toThrow('only 6 points');
    expect(() => choosePeaks(result, { centers: [6] })).toThrow('row 6');
    expect(() => choosePeaks(result, { k: 2, centers: [1] })).toThrow('cannot be given with "k"');
    const plain = await cluster(TRIPLES);
    expect(() => choosePeaks(plain, { k: 2 })).toThrow('decision graph');
  });
});

import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, kMeans, ldps, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const flat = (...values) => values.map((value) => [value, 0]);
const { rows, truth } = blobs({
  centers: [
    [0, 0],
    [20, 0],
    [0, 20],
    [20, 20],
  ],
  count: 200,
});
const matrixOf = (points) => points.map(([x, y]) => points.map(([u, v]) => Math.hypot(x - u, y - v)));
const TRIPLES = [
  [0, 1, 2],
  [3, 4, 5],
];
const FORMS = [{}, { variant: 'seeds' }, { variant: 'medoids' }, { variant: 'medoids', metric: 'euclidean' }];

describe.each(BACKENDS)('ldps on %s', (backend) => {
  const fit = (points, options) => ldps(points, { ...options, backend });

  it('scores each point as its paper says', async () => {
    const values = [0, 1, 3, 10];
    const result = await fit(flat(...values), {
      k: 2,
      bandwidth: 0.1,
      relativeRadius: 0.5,
      densityPower: 0.5,
    });
    const sums = values.map((x) => values.reduce((total, y) => total + Math.exp(-((x - y) ** 2) / 2), 0));
    [0.2, 1, 0.4, 1].forEach((distinctiveness, row) => {
      const density = Math.sqrt(sums[row] / sums[1]);
      const rest = 1 - (1 - distinctiveness) ** 2 / 2;
      expect(result.density[row]).toBeCloseTo(density, 5);
      expect(result.distinctiveness[row]).toBeCloseTo(distinctiveness, 5);
      expect(result.score[row]).toBeCloseTo((rest - (1 - density) ** 2 / 2) ** 2, 5);
      expect(result.outlierScore[row]).toBeCloseTo((rest - density ** 2 / 2) ** 2, 5);
    });
    expect(Array.from(result.seeds)).toEqual([1, 3]);
    expect(result.gap).toBeCloseTo(result.score[3] - result.score[2], 9);
  });

  it.each(FORMS)('labels all points from a sample, and predicts them, with %j', async (options) => {
    const result = await fit(rows, { ...options, k: 4, sampleSize: 100 });
    expect(adjustedRandIndex(result.labels, truth)).toBe(1);
    expect([result.sample.length, result.score.length]).toEqual([100, 100]);
    expect(new Set(Array.from(result.seeds, (row) => truth[row])).size).toBe(4);
    expect((await predict(result.model, rows, { backend })).labels).toEqual(result.labels);
  });

  it.each(FORMS)('gives no more clusters than places with %j', async (options) => {
    const result = await fit(flat(1, 1, 1, 5, 5), { ...options, k: 3 });
    expect(groups(result.labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(result.warnings.join()).toContain('only 2 distinct');
    expect((await fit(flat(1, 1, 1, 1), options)).clusterCount).toBe(1);
    expect((await fit(flat(1), options)).clusterCount).toBe(1);
  });

  it('gives a part of the graph with no medoid the label of the nearest labelled point', async () => {
    const points = flat(0, 1, 2, 100, 101, 102, 130, 132, 134);
    const result = await fit(points, {
      variant: 'medoids',
      k: 2,
      neighbors: 2,
      scale: 'none',
      bandwidth: 0.3,
      relativeRadius: 1,
    });
    expect(groups(result.labels)).toEqual([
      [0, 1, 2],
      [3, 4, 5, 6, 7, 8],
    ]);
    expect(result).toMatchObject({ medoids: Int32Array.of(1, 4), centers: flat(1, 101), cost: 4 });
  });

  it('takes a matrix in place of points, and predicts from its rows', async () => {
    const few = rows.slice(0, 60);
    const matrix = matrixOf(few);
    const options = { variant: 'medoids', k: 4, scale: 'none' };
    const plain = await fit(few, { ...options, metric: 'euclidean' });
    const given = await fit(matrix, { ...options, precomputed: true });
    expect([given.medoids, given.labels]).toEqual([plain.medoids, plain.labels]);
    expect((await predict(given.model, matrix.slice(0, 9))).labels).toEqual(given.labels.slice(0, 9));
    const sampled = await fit(matrix, { ...options, precomputed: true, sampleSize: 40 });
    expect(adjustedRandIndex(sampled.labels, truth.slice(0, 60))).toBe(1);
  });

  it.each([{}, { sampleSize: 120 }, { variant: 'medoids', sampleSize: 120, seed: 1 }])(
    'leaves out far points and their copies with %j',
    async (options) => {
      const strays = [
        [10, 10],
        [10, 10],
        [10, -15],
        [-15, 10],
        [35, 10],
      ];
      const settings = { k: 4, bandwidth: 0.03, relativeRadius: 0.08, outlierThreshold: 0.95, ...options };
      const { labels } = await fit([...rows, ...strays], settings);
      expect(adjustedRandIndex(labels.subarray(0, 200), truth)).toBe(1);
      expect(Array.from(labels.subarray(200))).toEqual(strays.map(() => -1));
    },
  );

  it('seeds kMeans, whatever the seed, and never from a point of no weight', async () => {
    const [first, second] = [1, 2].map((seed) => kMeans(rows, { k: 4, seeding: 'ldps', seed, backend }));
    expect(adjustedRandIndex((await first).labels, truth)).toBe(1);
    expect((await second).centers).toEqual((await first).centers);
    const options = { k: 2, seeding: 'ldps', maxIterations: 0, weights: [1, 3, 0], backend };
    expect((await kMeans(flat(0, 4, 1000), options)).centers).toEqual(flat(4, 0));
  });
});

describe('ldps', () => {
  const points = line(0, 1, 2, 10, 11, 12);

  it.each([1e-25, 1e30])('finds the same clusters in units of %d', async (unit) => {
    for (const options of FORMS) {
      const scaled = points.map(([x]) => [x * unit]);
      expect(groups((await ldps(scaled, { ...options, scale: 'none' })).labels)).toEqual(TRIPLES);
    }
  });

  it('gives rows as the caller counts them', async () => {
    const result = await ldps([[Number.NaN], ...points], {
      variant: 'medoids',
      metric: 'manhattan',
      invalid: 'skip',
    });
    expect(result.medoids.toSorted()).toEqual(Int32Array.of(2, 5));
  });

  it.each([{ batchSize: 64 }, { projection: 2 }, { metric: 'cosine' }])(
    'seeds kMeans with %j',
    async (options) => {
      const set = blobs({
        centers: [
          [50, 0, 0],
          [0, 50, 0],
          [0, 0, 50],
        ],
        count: 150,
      });
      const { labels } = await kMeans(set.rows, { k: 3, seeding: 'ldps', ...options });
      expect(adjustedRandIndex(labels, set.truth)).toBe(1);
    },
  );

  it.each([
    [{ metric: 'geodesic' }, '"variant"'],
    [{ precomputed: true }, '"variant"'],
    [{ variant: 'medoids', precomputed: true, metric: 'cosine' }, '"metric"'],
    [{ k: 3, sampleSize: 2 }, '"sampleSize"'],
  ])('refuses %j', async (options, text) => {
    await expect(ldps(points, options)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining(text),
    });
  });

  it('refuses a matrix that is too large', async () => {
    await expect(ldps(uniform(9000, 1), { variant: 'medoids', sampleSize: 9000 })).rejects.toMatchObject({
      code: 'TOO_LARGE',
    });
  });
});

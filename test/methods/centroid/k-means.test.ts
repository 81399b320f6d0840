import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, kMeans, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { SEEDINGS } from '../../../src/stages/k-means/seeding.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const sorted = (centers) => centers.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
const near = (rows, digits = 5) => rows.map((row) => row.map((value) => expect.closeTo(value, digits)));
const grid = blobs({
  centers: Array.from({ length: 12 }, (_, at) => [40 * (at % 4), 40 * (at >> 2)]),
  count: 1200,
});

describe.each(BACKENDS)('kMeans on %s', (backend) => {
  const fit = (points, options) => kMeans(points, { ...options, backend });

  it('gives the centres, the inertia and the iterations, and leaves a view alone', async () => {
    const whole = Float32Array.of(7, 0, 2, 10, 12, 7);
    const result = await fit({ data: whole.subarray(1, 5), dims: 1 }, { centers: line(0, 2), tolerance: 0 });
    expect(result).toMatchObject({ centers: line(1, 11), inertia: 4, iterations: 3 });
    expect(Array.from(whole)).toEqual([7, 0, 2, 10, 12, 7]);
    expect(Array.from((await predict(result.model, line(1.5, 9), { backend })).labels)).toEqual([0, 1]);
  });

  it('stops at maxIterations, with labels that match the centres', async () => {
    const [none, one] = [0, 1].map((maxIterations) =>
      fit(line(0, 2, 10, 12), { centers: line(0, 2), maxIterations }),
    );
    expect(await none).toMatchObject({
      centers: line(0, 2),
      labels: Int32Array.of(0, 1, 1, 1),
      iterations: 0,
    });
    expect(await one).toMatchObject({
      centers: line(0, 8),
      labels: Int32Array.of(0, 0, 1, 1),
      iterations: 1,
    });
  });

  it('keeps the digits of map coordinates', async () => {
    const { labels, centers } = await fit(
      [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]),
      { k: 2 },
    );
    expect(groups(labels)).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect(sorted(centers)).toEqual(
      near(
        [
          [512700, 5403547.015],
          [512700, 5403547.215],
        ],
        6,
      ),
    );
  });

  it('sums a million points to five digits', async () => {
    const data = new Float32Array(1e6).map((_, row) => (row % 2 ? -1 : 1) * Math.sqrt(0.1));
    const { inertia, centers } = await fit({ data, dims: 1 }, { centers: line(1), maxIterations: 1 });
    expect(inertia).toBeCloseTo(100_000, 0);
    expect(centers).toEqual(near(line(0)));
  });

  it.each(Object.keys(SEEDINGS))('gives no more clusters than places, seeded by %s', async (seeding) => {
    const result = await fit(line(1, 1, 1, 5, 5), { k: 3, seeding });
    expect([result.clusterCount, sorted(result.centers), result.inertia]).toEqual([2, line(1, 5), 0]);
    expect(result.warnings.join()).toContain('only 2 distinct');
  });

  it.each([0, 1, 300])('moves the centres of empty clusters, in %d iterations', async (maxIterations) => {
    const { centers, labels } = await fit(line(0, 1, 10, 11), {
      centers: line(0.5, 10.5, 1000),
      maxIterations,
    });
    expect(new Set(labels).size).toBe(3);
    expect(Math.max(...centers.flat())).toBeLessThanOrEqual(11);
    const piles = await fit(line(0.1, 0.1, 0.1, 0.7, 0.7), { centers: line(0, 50, 60, 70), maxIterations });
    expect(groups(piles.labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(piles.warnings.join()).toContain('only 2 distinct');
  });

  it.each([{}, { seeding: 'parallel' }, { seeding: 'random' }, { batchSize: 2 }])(
    'honours weights with %j',
    async (options) => {
      const result = await fit(line(0, 4, 1000), { k: 2, weights: [1, 1, 0], ...options });
      expect([sorted(result.centers), result.inertia]).toEqual([line(0, 4), 0]);
    },
  );

  it('counts a weight as that many copies', async () => {
    const result = await fit(line(0, 4, 100), { centers: line(0, 100), weights: [3, 1, 2] });
    expect(result).toMatchObject({ centers: near(line(1, 100)), inertia: expect.closeTo(12, 4) });
  });

  it.each([{}, { batchSize: 4 }])('clusters directions with %j', async (options) => {
    const points = [
      [1, 0],
      [100, 1],
      [0, 1],
      [1, 100],
    ];
    const { labels, centers, inertia } = await fit(points, { k: 2, metric: 'cosine', ...options });
    expect(groups(labels)).toEqual([
      [0, 1],
      [2, 3],
    ]);
    for (const center of centers) expect(Math.hypot(...center)).toBeCloseTo(1, 6);
    if (!options.batchSize) expect(inertia).toBeCloseTo(4 * (1 - Math.cos(Math.atan(0.01) / 2)), 7);
    await expect(fit([...points, [0, 0]], { k: 2, metric: 'cosine' })).rejects.toThrow('row 4');
  });

  it('averages across the date line', async () => {
    const { centers } = await fit(
      [
        [179, 0],
        [-177, 0],
        [10, 80],
        [10, 82],
      ],
      { k: 2, metric: 'haversine' },
    );
    expect(sorted(centers)).toEqual(
      near(
        [
          [-179, 0],
          [10, 81],
        ],
        4,
      ),
    );
  });

  it.each([{}, { seeding: 'parallel', restarts: 1 }, { batchSize: 100 }])(
    'finds twelve blobs with %j',
    async (options) => {
      const { labels, inertia } = await fit(grid.rows, { k: 12, ...options });
      expect(adjustedRandIndex(labels, grid.truth)).toBe(1);
      expect(inertia).toBeLessThan(2.1 * grid.rows.length);
    },
  );

  it('keeps the best restart', async () => {
    const gains = [];
    for (const seed of [0, 1, 2, 3]) {
      const run = (restarts) => fit(grid.rows, { k: 12, seeding: 'random', restarts, seed });
      gains.push((await run(1)).inertia - (await run(12)).inertia);
    }
    expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...gains)).toBeGreaterThan(0);
  });

  it('clusters a projection, and gives centres in the full space', async () => {
    const random = new Random(1);
    const centers = [0, 1, 2].map(() => Array.from({ length: 100 }, () => 5 * random.normal()));
    const { rows, truth } = blobs({ centers, count: 150 });
    const full = await fit(rows, { centers });
    const projected = await fit(rows, { centers, projection: 8 });
    expect(projected.centers).toEqual(near(full.centers, 4));
    expect(projected.inertia / full.inertia).toBeCloseTo(1, 5);
    expect(adjustedRandIndex((await fit(rows, { k: 3, projection: 8 })).labels, truth)).toBe(1);
  });

  it('gives the same bits for the same seed only', async () => {
    const points = uniform(4000, 8);
    const run = async (seed) => (await fit(points, { k: 200, seed, restarts: 1, maxIterations: 3 })).centers;
    const first = await run(1);
    expect(await run(1)).toEqual(first);
    expect(await run(2)).not.toEqual(first);
  });
});

it.each([
  [{}, '"k" or "centers" is needed'],
  [{ k: 3, centers: line(0, 1) }, '"centers" has 2 rows, but "k" is 3'],
  [{ centers: line(0, 1, 2, 3) }, 'only 3 points'],
  [{ centers: [[0, 1]] }, /"centers".*2 columns/],
  [{ centers: line(0, Number.NaN), invalid: 'skip' }, /"centers".*row 1, column 0/],
  [{ k: 2, metric: 'manhattan' }, '"metric"'],
])('kMeans refuses %j', async (options, message) => {
  await expect(kMeans(line(0, 1, 2), options)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(message),
  });
});

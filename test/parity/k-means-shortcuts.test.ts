// Bounds, quantising, boxes and threads only skip or share work, on inputs large enough to use them.
import { describe, expect, it } from 'vitest';
import { lloyd } from '../../src/backend/passes/lloyd/lloyd.ts';
import { plusPlus } from '../../src/backend/passes/plus-plus/plus-plus.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, SEARCH_VARIANTS, variant } from '../support/engines.ts';

/** Each gives a coordinate. */
const SHAPES = {
  blobs: (random, row, column) => random.normal() + 4 * (((row % 23) * (column + 3)) % 7),
  // Exact ties, and piles of duplicates.
  lattice: (random) => random.below(5),
  // Far outside the grid of the quantised vectors, among the centres too.
  outliers: (random, row) => random.normal() * (row % 97 === 5 ? 10 ** random.below(9) : 1),
  // Clusters that are finer than that grid.
  specks: (random, row, column) => (((row % 5) * (column + 1)) % 3) + 1e-5 * random.normal(),
  tails: (random) => random.normal() / random.uniform(),
  huge: (random) => 2 ** 100 * random.normal(),
  pile: (random, row) => (row % 10 === 0 ? random.normal() : 1),
};

function scene({ shape, count, dims, k, weighted = false, maxIterations = 8 }) {
  const random = new Random(count + dims);
  const data = new Float32Array(count * dims).map((_, at) =>
    SHAPES[shape](random, Math.floor(at / dims), at % dims),
  );
  return {
    points: pointSet(data, dims),
    run: { centers: data.slice(0, k * dims), firstColumn: 0, maxIterations, tolerance: 0 },
    rules: { dims, weights: weighted ? new Float64Array(count).map(() => random.below(5)) : undefined },
  };
}

/** Every point meets every centre. Keys are rounded as in f32, so that even near ties must agree. */
function nearestCenters({ data, dims, count, extent }, centers) {
  const { fround } = Math;
  const unit = extent > 2 ** 40 ? 2 ** 70 : 1;
  return new Int32Array(count).map((_, row) => {
    let least = Infinity;
    let nearest = 0;
    for (let center = 0; center * dims < centers.length; center++) {
      let key = 0;
      for (let column = 0; column < dims; column++) {
        const gap = fround((data[row * dims + column] - centers[center * dims + column]) / unit);
        key = fround(key + fround(gap * gap));
      }
      if (key < least) [least, nearest] = [key, center];
    }
    return nearest;
  });
}

function plainLloyd({ points, run, rules: { dims, weights } }) {
  let { centers } = run;
  for (let iteration = 0; iteration < run.maxIterations; iteration++) {
    const sums = new Float64Array(centers.length);
    const masses = new Float64Array(centers.length / dims);
    nearestCenters(points, centers).forEach((label, row) => {
      const weight = weights?.[row] ?? 1;
      masses[label] += weight;
      for (let column = 0; column < dims; column++)
        sums[label * dims + column] += weight * points.data[row * dims + column];
    });
    centers = centers.map((value, at) => {
      const mass = masses[Math.floor(at / dims)];
      return mass > 0 ? sums[at] / mass : value;
    });
  }
  return { labels: nearestCenters(points, centers), centers };
}

async function iterate(where, { points, run, rules }) {
  const [result] = await onEngine(where, (engine) => lloyd(engine, points, [run], rules));
  return result;
}

const mismatches = (found, expected) => found.filter((value, at) => value !== expected[at]).length;

describe('the CPU', () => {
  it.each([
    ...Object.keys(SHAPES).flatMap((shape) => [
      { shape, count: 3001, dims: 3, k: 61 },
      { shape, count: 1500, dims: 13, k: 41, weighted: true },
    ]),
    { shape: 'blobs', count: 2000, dims: 1, k: 150 },
    { shape: 'tails', count: 1100, dims: 4, k: 9, weighted: true, maxIterations: 40 },
    { shape: 'blobs', count: 1100, dims: 130, k: 17, maxIterations: 4 },
    { shape: 'lattice', count: 4500, dims: 16, k: 275, maxIterations: 3 },
    { shape: 'blobs', count: 50_001, dims: 6, k: 10, weighted: true },
  ])('gives the labels and centres of plain Lloyd: %j', async (shape) => {
    const given = scene(shape);
    const expected = plainLloyd(given);
    for (const traversal of ['tree', 'dense']) {
      const { labels, centers } = await iterate(variant(traversal, 'cpu', { traversal }), given);
      expect(mismatches(labels, expected.labels)).toBe(0);
      expect(mismatches(centers, expected.centers)).toBe(0);
    }
  });

  it.each(['tree', 'dense'])('gives the same bits on any number of threads: %s', async (traversal) => {
    const given = scene({ shape: 'tails', count: 150_000, dims: 4, k: 50, weighted: true });
    const alone = await iterate(variant('alone', 'cpu', { traversal, threads: 1 }), given);
    const { labels, centers } = await iterate(variant('threads', 'cpu', { traversal, threads: 3 }), given);
    expect(mismatches(labels, alone.labels)).toBe(0);
    expect(centers).toEqual(alone.centers);
  });
});

describe.each(SEARCH_VARIANTS.filter(({ name }) => name.startsWith('gpu, tree')))('$name', (where) => {
  it.each([
    { shape: 'lattice', count: 3001, dims: 3, k: 61, maxIterations: 0 },
    // More centres than a box can list.
    { shape: 'lattice', count: 700, dims: 2, k: 600, maxIterations: 0 },
    { shape: 'outliers', count: 3001, dims: 3, k: 61, maxIterations: 0 },
    // Most boxes have one centre.
    { shape: 'blobs', count: 6001, dims: 1, k: 3, weighted: true, maxIterations: 3 },
    { shape: 'blobs', count: 3001, dims: 5, k: 4, maxIterations: 2 },
  ])('gives the labels of plain Lloyd: %j', async (shape) => {
    const given = scene(shape);
    const expected = plainLloyd(given);
    const { labels, centers } = await iterate(where, given);
    expect(mismatches(labels, expected.labels)).toBe(0);
    expect(Math.max(...centers.map((value, at) => Math.abs(value - expected.centers[at])))).toBeLessThan(
      1e-5,
    );
  });

  it('keeps the runs of a batch apart', async () => {
    const scenes = [5, 2, 9].map((k) =>
      scene({ shape: 'blobs', count: 1001, dims: 2, k, maxIterations: k % 4 }),
    );
    const [{ points, rules }] = scenes;
    const results = await onEngine(where, (engine) =>
      lloyd(
        engine,
        points,
        scenes.map(({ run }) => run),
        rules,
      ),
    );
    expect(results.map(({ labels }) => labels)).toEqual(scenes.map((given) => plainLloyd(given).labels));
  });
});

it('seeds alike on any number of threads', async () => {
  const { points, rules } = scene({ shape: 'blobs', count: 150_000, dims: 4, k: 1, weighted: true });
  const random = new Random(2);
  const runs = [{ firstColumn: 0, firstRow: 7, draws: new Float32Array(4 * 29).map(() => random.uniform()) }];
  const seedOn = (threads) =>
    onEngine(variant('seeding', 'cpu', { threads }), (engine) =>
      plusPlus(engine, points, runs, { ...rules, trials: 4 }),
    );
  const [seeds] = await seedOn(3);
  // One seed for each of the blobs' seven places comes first.
  expect(new Set(seeds.rows.slice(0, 7).map((row) => (row % 23) % 7)).size).toBe(7);
  expect([seeds]).toEqual(await seedOn(1));
});

import { describe, expect, it } from 'vitest';
import { lloyd } from '../../src/backend/passes/lloyd/lloyd.ts';
import { plusPlus } from '../../src/backend/passes/plus-plus/plus-plus.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const squared = (a, b) => total(a.map((value, column) => (value - b[column]) ** 2));
const leastAt = (values) => values.indexOf(Math.min(...values));

/** Each run sees `dims` columns, one further along than the run before, and has one centre fewer. */
function scene({ count, dims, k, runCount = 1, scale = 1, weighted, onSphere }) {
  const random = new Random(count);
  const stride = dims + runCount - 1;
  const rows = Array.from({ length: count }, (_, row) => {
    const place = Array.from({ length: stride }, (_, column) => random.normal() + 3 * ((row + column) % 3));
    return place.map((value) => Math.fround(onSphere ? value / Math.hypot(...place) : value * scale));
  });
  return {
    points: pointSet(Float32Array.from(rows.flat()), stride),
    weights: weighted && Float64Array.from(rows, (_, row) => (row % 7 === 6 ? 0 : 1e20 * random.uniform())),
    views: Array.from({ length: runCount }, (_, firstColumn) => ({
      firstColumn,
      k: k - firstColumn,
      rows: rows.map((row) => row.slice(firstColumn, firstColumn + dims)),
    })),
  };
}

function plainLloyd(rows, start, { maxIterations, tolerance }, { weights, hartigan, sphere }) {
  const weight = (row) => weights?.[row] ?? 1;
  let [centers, labels, sizes, iterations] = [start, [], undefined, 0];
  const assign = (last) =>
    rows.map((place, row) =>
      leastAt(
        centers.map((center, cell) => {
          const size = hartigan ? sizes?.[cell] : undefined;
          if (size === 0) return Infinity;
          if (last || !size) return squared(place, center);
          if (cell !== labels[row]) return (squared(place, center) * size) / (size + 1);
          return size === 1 ? 0 : (squared(place, center) * size) / (size - 1);
        }),
      ),
    );
  while (iterations < maxIterations) {
    const [oldLabels, oldCenters] = [labels, centers];
    labels = assign(false);
    const members = centers.map((_, cell) => [...rows.keys()].filter((row) => labels[row] === cell));
    sizes = members.map((cell) => total(cell.map(weight)));
    centers = centers.map((center, cell) => {
      if (sizes[cell] === 0) return center;
      const mean = center.map(
        (_, column) => total(members[cell].map((row) => weight(row) * rows[row][column])) / sizes[cell],
      );
      return sphere ? mean.map((value) => value / Math.hypot(...mean)) : mean;
    });
    iterations++;
    if (labels.every((label, row) => label === oldLabels[row] || weight(row) === 0)) break;
    if (squared(centers.flat(), oldCenters.flat()) < tolerance) break;
  }
  return { labels: assign(true), centers: centers.flat(), iterations };
}

function plainSeeds(rows, { firstRow, draws }, { weights, trials }) {
  const costsWith = (seeds) =>
    rows.map(
      (place, row) => (weights?.[row] ?? 1) * Math.min(...seeds.map((seed) => squared(place, rows[seed]))),
    );
  const seeds = [firstRow];
  for (let first = 0; first < draws.length; first += trials) {
    const costs = costsWith(seeds);
    if (total(costs) === 0) break;
    const candidates = Array.from(draws.subarray(first, first + trials), (draw) => {
      let rest = draw * total(costs);
      return costs.findIndex((cost) => {
        rest -= cost;
        return rest < 0;
      });
    });
    seeds.push(candidates[leastAt(candidates.map((row) => total(costsWith([...seeds, row]))))]);
  }
  return seeds;
}

const SCENES = [
  { count: 1, dims: 1, k: 1 },
  { count: 601, dims: 3, k: 9, runCount: 3, weighted: true },
  { count: 300, dims: 4, k: 5, scale: 1e25 },
  { count: 299, dims: 2, k: 5, scale: 1e-25 },
  { count: 130, dims: 17, k: 6, runCount: 2 },
];

describe.each(VARIANTS)('$name', (variant) => {
  it.each([
    ...SCENES,
    { count: 400, dims: 9, k: 70 },
    { count: 200, dims: 20, k: 30, hartigan: true },
    { count: 250, dims: 2, k: 40, hartigan: true, maxIterations: 6 },
    { count: 300, dims: 3, k: 6, onSphere: true },
    { count: 500, dims: 2, k: 8, tolerance: 0.05 },
    { count: 77, dims: 5, k: 4, maxIterations: 0 },
  ])('iterates as plain Lloyd does: %j', async (shape) => {
    const { dims, hartigan, onSphere, scale = 1, maxIterations = 12, tolerance = 0 } = shape;
    const { points, weights, views } = scene(shape);
    const rules = {
      dims,
      weights,
      hartigan,
      sphere: onSphere && { middle: new Float64Array(dims), radius: 1 },
    };
    const runs = views.map(({ rows, k, firstColumn }) => ({
      centers: Float32Array.from(rows.slice(0, k).flat()),
      firstColumn,
      maxIterations: Math.max(0, maxIterations - firstColumn),
      tolerance,
    }));
    const results = await onEngine(variant, (engine) => lloyd(engine, points, runs, rules));
    views.forEach(({ rows, k }, run) => {
      const expected = plainLloyd(rows, rows.slice(0, k), runs[run], rules);
      expect(Array.from(results[run].labels)).toEqual(expected.labels);
      expect(results[run].iterations).toBe(expected.iterations);
      expect(Math.sqrt(squared(expected.centers, results[run].centers)) / scale).toBeLessThan(2e-5);
    });
  });

  it('leaves the centre of an empty cell alone, and stops there if asked to', async () => {
    const points = pointSet(Float32Array.of(0, 1, 10, 12), 1);
    const runs = [{ centers: Float32Array.of(0, 1000, 10), firstColumn: 0, maxIterations: 9, tolerance: 0 }];
    for (const [stopWhenEmpty, iterations] of [
      [false, 2],
      [true, 1],
    ]) {
      expect(
        await onEngine(variant, (engine) => lloyd(engine, points, runs, { dims: 1, stopWhenEmpty })),
      ).toEqual([{ labels: Int32Array.of(0, 0, 2, 2), centers: Float32Array.of(0.5, 1000, 11), iterations }]);
    }
  });

  it.each(SCENES)('seeds as plain greedy k-means++ does: %j', async (shape) => {
    const { points, weights, views } = scene(shape);
    const random = new Random(1);
    const rules = { dims: shape.dims, weights, trials: shape.dims === 3 ? 6 : 3 };
    const runs = views.map(({ k, firstColumn }) => ({
      firstColumn,
      firstRow: random.below(shape.count),
      draws: new Float32Array((k - 1) * rules.trials).map(() => random.uniform()),
    }));
    const seeds = await onEngine(variant, (engine) => plusPlus(engine, points, runs, rules));
    expect(seeds.map(({ rows }) => Array.from(rows))).toEqual(
      views.map(({ rows }, run) => plainSeeds(rows, runs[run], rules)),
    );
    expect(seeds.map(({ centers }) => Array.from(centers))).toEqual(
      views.map(({ rows }, run) => Array.from(seeds[run].rows, (row) => rows[row]).flat()),
    );
  });

  it('stops seeding once every point is on a seed', async () => {
    const points = pointSet(Float32Array.of(1, 1, 1, 5, 5), 1);
    const runs = [{ firstColumn: 0, firstRow: 1, draws: new Float32Array(6).fill(1) }];
    const seeds = await onEngine(variant, (engine) => plusPlus(engine, points, runs, { dims: 1, trials: 2 }));
    expect(seeds).toEqual([{ rows: Uint32Array.of(1, 4), centers: Float32Array.of(1, 5) }]);
  });
});

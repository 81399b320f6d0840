import { describe, expect, it } from 'vitest';
import { allDistances } from '../../src/backend/passes/all-distances.ts';
import { coneSum } from '../../src/backend/passes/cone-sum.ts';
import { distanceQuantile } from '../../src/backend/passes/distance-quantile.ts';
import { kernelSum } from '../../src/backend/passes/kernel-sum.ts';
import { nearestWhere } from '../../src/backend/passes/nearest-where.ts';
import { findNeighbors } from '../../src/backend/passes/neighbors/neighbors.ts';
import { pairDistance, pointSet } from '../../src/data/point-set.ts';
import { prepareTable } from '../../src/data/table.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { sum } from '../../src/math/statistics.ts';
import { BACKENDS, onEngine, SEARCH_VARIANTS, VARIANTS } from '../support/engines.ts';
import { assertBetween } from '../support/scenes.ts';

const COUNT = 75;
const random = new Random(0);

/** Every fifth row repeats the one before it. */
function drawRows(dims, draw) {
  const rows = Array.from({ length: COUNT }, () => Array.from({ length: dims }, (_, column) => draw(column)));
  return rows.map((row, index) => (index % 5 === 4 ? rows[index - 1] : row));
}

function scene(name, points, rows, distance) {
  return { name, points, distances: rows.map((row) => rows.map((other) => distance(row, other))) };
}

function mixedScene(categorical, numeric, spread) {
  const rows = drawRows(categorical + numeric, (column) =>
    column < numeric ? Math.fround(spread * random.normal()) : `c${random.below(2 + (column % 3))}`,
  );
  const { points } = prepareTable(rows, {});
  // The weights as they were rounded; the method's own tests check their values.
  const weights = points.mixture.columnWeights;
  return scene(`${categorical} categorical, ${numeric} numeric`, points, rows, (a, b) => {
    const squares = sum(a.slice(0, numeric).map((value, column) => (value - b[column]) ** 2));
    const differing = sum(
      a.map((value, column) => (column >= numeric && value !== b[column] ? weights[column] : 0)),
    );
    const similarity = (Math.exp(-squares / 2) + categorical * (1 - differing)) / (categorical + 1);
    return -Math.log(Math.max(similarity, 2 ** -24));
  });
}

function fidelityScene(dims, draw) {
  const rows = drawRows(dims, () => Math.fround(draw()));
  const points = pointSet(Float32Array.from(rows.flat()), dims, 'fidelity');
  const term = (gap) => -Math.log(Math.max(Math.cos((Math.PI * gap) / 2), 1e-6));
  return scene(`fidelity in ${dims} columns`, points, rows, (a, b) =>
    sum(a.map((value, column) => term(value - b[column]))),
  );
}

const SCENES = [
  mixedScene(2, 3, 0.4),
  mixedScene(1, 2, 0.001),
  mixedScene(1, 1, 30),
  mixedScene(70, 0),
  fidelityScene(3, () => 0.95 * random.uniform()),
  fidelityScene(1, () => 0.001 * random.uniform()),
  // A product of these would underflow.
  fidelityScene(70, () => random.below(3) / 2),
];

function assertClose(value, truth, what) {
  const slack = truth === 0 ? 0 : 4e-6 * truth + 1e-15;
  assertBetween(value, truth - slack, truth + slack, what);
}

const others = (distances, row) => distances.toSpliced(row, 1);
const cone = (distances, radius) => sum(distances.map((distance) => Math.max(0, 1 - distance / radius)));

it('measures every pair on the host', () => {
  for (const { name, points, distances } of SCENES) {
    for (const [at, truth] of distances.flat().entries())
      assertClose(pairDistance(points, Math.floor(at / COUNT), at % COUNT), truth, name);
  }
});

it.each(VARIANTS)('measures every pair, and copies as exactly zero: $name', async (variant) => {
  for (const { name, points, distances } of SCENES) {
    const found = await onEngine(variant, (engine) => allDistances(engine, points, points));
    for (const [at, truth] of distances.flat().entries()) assertClose(found[at], truth, name);
  }
});

it.each(BACKENDS)('serves the quantile, sums, neighbours and the nearest lower tag on %s', (backend) =>
  onEngine(backend, async (engine) => {
    for (const { name, points, distances } of SCENES) {
      const pairs = distances.flatMap((row, index) => row.slice(0, index)).sort((a, b) => a - b);
      const radius = await distanceQuantile(engine, points, 0.2, 0);
      assertClose(radius, pairs[pairs.length / 5 - 1], `the quantile of ${name}`);
      const sums = await kernelSum(engine, points, { kernel: 'cone', radius });
      const neighbors = await findNeighbors(engine, points, 3);
      const lower = await nearestWhere(engine, points, { wanted: 'lower', tags: sequence(COUNT) });
      distances.forEach((all, row) => {
        expect(sums[row]).toBeCloseTo(cone(others(all, row), radius), 3);
        assertClose(neighbors.distances[3 * row + 2], others(all, row).sort((a, b) => a - b)[2], name);
        if (row > 0) assertClose(lower.distances[row], Math.min(...all.slice(0, row)), name);
      });
    }
  }),
);

describe.each(SEARCH_VARIANTS)('$name', (variant) => {
  it('sums cones in fixed point, over piles of copies too', async () => {
    const rows = drawRows(2, () => random.below(6)).concat(new Array(60).fill([2, 2]));
    const points = pointSet(Float32Array.from(rows.flat()), 2, 'halfSquared');
    const sums = await onEngine(variant, (engine) => coneSum(engine, points, 4));
    const halfSquared = (a, b) => ((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 2;
    const expected = rows.map((row, index) =>
      cone(
        others(rows, index).map((other) => halfSquared(row, other)),
        4,
      ),
    );
    expect(Array.from(sums)).toEqual(expected);
  });
});

it.each(BACKENDS)('gives rows with the same dissimilarities the same sum of cones on %s', async (backend) => {
  // In the table of all combinations, every row sees the same as any other, in another order.
  const rows = Array.from({ length: 3 ** 5 }, (_, row) => [...row.toString(3).padStart(5, '0')]);
  const { points } = prepareTable(rows, {});
  const sums = await onEngine(backend, (engine) => coneSum(engine, points, 0.9));
  const atMismatches = (count) => cone([-Math.log(1 - count / 6)], 0.9);
  expect(new Set(sums).size).toBe(1);
  expect(sums[0]).toBeCloseTo(10 * atMismatches(1) + 40 * atMismatches(2) + 80 * atMismatches(3), 3);
});

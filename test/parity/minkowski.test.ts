import { describe, expect, it } from 'vitest';
import { minkowskiAssign } from '../../src/backend/passes/minkowski/assign.ts';
import { minkowskiCenters, minkowskiTotals } from '../../src/backend/passes/minkowski/centers.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { indicesWhere } from '../../src/math/order.ts';
import { range, sum } from '../../src/math/statistics.ts';
import { BLOCK_VARIANTS, onEngine } from '../support/engines.ts';
import { uniform } from '../support/points.ts';
import { assertBetween } from '../support/scenes.ts';

const DIMS = 3;
const ROUNDING = 1e-4;
/** The exponent, and the size of the coordinates. */
const CASES = [
  [2, 1],
  [1.1, 1],
  [5, 1e25],
  [2, 1e-25],
  [3, 1e-25],
];

function scene(count, size) {
  const data = uniform(count, DIMS).data.map((value) => (value ** 2 - 0.3) * size);
  const clusterOf = (row) => (row === 7 ? 0 : 1 + Number(row % 9 > 0));
  const members = [0, 1, 2].map((cluster) => indicesWhere(count, (row) => clusterOf(row) === cluster));
  const at = (row) => Array.from(data.subarray(row * DIMS, (row + 1) * DIMS));
  return { points: pointSet(data, DIMS), members, at };
}

function assertNear(value, truth, what) {
  assertBetween(value, truth * (1 - ROUNDING), truth * (1 + ROUNDING), what);
}

describe.each(BLOCK_VARIANTS)('$name', (variant) => {
  it.each(CASES)('assigns to the nearest weighted centre, with p = %d at size %d', async (p, size) => {
    const { points, at } = scene(301, size);
    const middles = [3, 4, 5, 6, 3].map(at);
    const factors = Float64Array.from([1, 9, 2, 5, 0, 7, 3, 3, 3, 0.1, 20, 1, 1, 9, 2]);
    const centers = { p, centers: Float64Array.from(middles.flat()), factors, extent: points.extent };
    const labels = await onEngine(variant, (engine) => minkowskiAssign(engine, points, centers));
    expect(new Set(labels)).toEqual(new Set([0, 1, 2, 3]));
    labels.forEach((label, row) => {
      const distances = middles.map((middle, center) =>
        sum(at(row).map((value, i) => factors[center * DIMS + i] * Math.abs(value - middle[i]) ** p)),
      );
      assertNear(distances[label], range(distances)[0], `row ${row}`);
    });
  });

  it.each(CASES)('finds centres and dispersions, with p = %d at size %d', async (p, size) => {
    const { points, members, at } = scene(301, size);
    const fit = await onEngine(variant, (engine) => minkowskiCenters(engine, points, members, p));
    expect(fit.centers).toHaveLength(members.length * DIMS);
    fit.centers.forEach((center, entry) => {
      const values = Array.from(members[Math.floor(entry / DIMS)], (row) => at(row)[entry % DIMS]);
      const slope = (from) =>
        sum(values.map((value) => Math.sign(from - value) * Math.abs(from - value) ** (p - 1)));
      const [low, high] = range(values);
      expect(slope(center - (high - low) / 4096)).toBeLessThanOrEqual(0);
      expect(slope(center + (high - low) / 4096)).toBeGreaterThanOrEqual(0);
      const dispersion = sum(values.map((value) => Math.abs(value - center) ** p));
      assertNear(fit.dispersions[entry], dispersion, `entry ${entry}`);
    });
  });

  it('sums the powers from each point to each cluster', async () => {
    const { points, members, at } = scene(75, 1);
    const totals = await onEngine(variant, (engine) => minkowskiTotals(engine, points, members, 1.5));
    expect(totals).toHaveLength(3 * points.count);
    totals.forEach((total, entry) => {
      const from = at(Math.floor(entry / 3));
      const gaps = Array.from(members[entry % 3]).flatMap((row) =>
        at(row).map((value, i) => value - from[i]),
      );
      assertNear(total, sum(gaps.map((gap) => Math.abs(gap) ** 1.5)), `entry ${entry}`);
    });
  });
});

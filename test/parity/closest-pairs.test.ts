import { expect, it } from 'vitest';
import { closestPairs } from '../../src/backend/passes/closest-pairs.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { BLOCK_VARIANTS, onEngine } from '../support/engines.ts';

/** Runs that start within blocks and cross parts; then one with too few pairs, and one with none. */
const RUNS = [
  [3, 90, 101, 203],
  [130, 200, 0, 61],
  [7, 8, 9, 11],
  [5, 5, 20, 30],
];
const KEPT = 3;

it.each(BLOCK_VARIANTS)('finds the least distances between runs of rows: $name', async (variant) => {
  const random = new Random(1);
  for (const [dims, magnitude] of [
    [1, 1],
    [5, 1e30],
    [19, 1e-25],
  ]) {
    const data = new Float32Array(203 * dims).map(() => magnitude * random.normal());
    const between = (row, other) =>
      Math.hypot(...Array.from({ length: dims }, (_, at) => data[row * dims + at] - data[other * dims + at]));
    const found = await onEngine(variant, (engine) =>
      closestPairs(engine, pointSet(data, dims), Uint32Array.from(RUNS.flat()), KEPT),
    );
    expect(found).toHaveLength(RUNS.length * KEPT);
    RUNS.forEach(([start, end, otherStart, otherEnd], pair) => {
      const all = [];
      for (let row = start; row < end; row++)
        for (let other = otherStart; other < otherEnd; other++) all.push(between(row, other));
      all.sort((a, b) => a - b);
      found.subarray(pair * KEPT, (pair + 1) * KEPT).forEach((distance, rank) => {
        if (rank >= all.length) expect(distance).toBe(Infinity);
        else expect(Math.abs(distance / all[rank] - 1)).toBeLessThan(2 ** -23 * (dims + 2));
      });
    });
  }
});

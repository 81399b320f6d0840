import { expect, it } from 'vitest';
import { pairHistograms } from '../../src/backend/passes/pair-histograms.ts';
import { pairDistance, pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';

const COUNT = 150;
const BINS = { binCount: 7, weights: Float32Array.from({ length: 32 }, (_, cell) => 1 + cell / 8) };
const SCENES = [
  { dims: 1, size: 2, scale: 1 },
  { dims: 2, size: 11, scale: 1e-25 },
  { dims: 3, size: 120, scale: 1e30 },
  { dims: 19, size: 33, scale: 1 },
];

/** The running totals of the bins, with every distance stretched by `factor`. */
function plainTotals(points, { rows, reach }, factor, weightFactor) {
  const distances = Array.from(rows).flatMap((row, at) =>
    Array.from(rows.subarray(0, at), (other) => pairDistance(points, row, other) / reach),
  );
  const weightOf = (distance) => BINS.weights[Math.min(31, Math.floor(32 * distance * weightFactor))];
  return Array.from({ length: BINS.binCount }, (_, bin) =>
    distances
      .filter((distance) => distance * factor < (bin + 1) / BINS.binCount)
      .reduce((total, distance) => total + weightOf(distance), 0),
  );
}

it.each(VARIANTS)('sums the weights of near pairs within groups: $name', async (variant) => {
  const random = new Random(1);
  const [less, more] = [1 - 1e-6, 1 + 1e-6];
  for (const { dims, size, scale } of SCENES) {
    const points = pointSet(
      new Float32Array(COUNT * dims).map(() => scale * random.uniform()),
      dims,
    );
    const groups = Array.from({ length: 13 }, () => ({
      rows: new Int32Array(random.shuffle(random.sample(COUNT, size))),
      reach: scale * Math.sqrt(dims) * (0.2 + random.uniform()),
    }));
    const found = await onEngine(variant, (engine) => pairHistograms(engine, points, groups, BINS));
    groups.forEach((group, at) => {
      // A pair within rounding of an edge may fall on either side.
      const [lows, highs] = [plainTotals(points, group, more, less), plainTotals(points, group, less, more)];
      for (let bin = 0, total = 0; bin < BINS.binCount; bin++) {
        total += found[at * BINS.binCount + bin];
        expect(total).toBeGreaterThanOrEqual(lows[bin]);
        expect(total).toBeLessThanOrEqual(highs[bin]);
      }
    });
    expect(await onEngine(variant, (engine) => pairHistograms(engine, points, [], BINS))).toHaveLength(0);
  }
});

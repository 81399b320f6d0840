import { expect, it } from 'vitest';
import { planeCounts } from '../../src/backend/passes/plane-counts.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { planeAt } from '../../src/math/plane.ts';
import { Random } from '../../src/math/random.ts';
import { BLOCK_VARIANTS, onEngine } from '../support/engines.ts';

/** Points, planes and magnitude. */
const SHAPES = [
  [1, 1, 1],
  [5, 0, 1],
  [1003, 70, 1],
  [301, 9, 1e30],
  [77, 256, 1e-25],
];

it.each(BLOCK_VARIANTS)('counts the points near each plane: $name', async (variant) => {
  const random = new Random(1);
  for (const [count, planeCount, magnitude] of SHAPES) {
    const draw = (length, size) => Array.from({ length }, () => size * random.normal());
    const rows = Array.from({ length: count }, () => draw(3, magnitude).map(Math.fround));
    const planes = Array.from({ length: planeCount }, () => planeAt(draw(3, magnitude / 2), draw(3, 1)));
    const points = pointSet(Float32Array.from(rows.flat()), 3);
    const found = await onEngine(variant, (engine) => planeCounts(engine, points, planes, 0.3 * magnitude));
    expect(found).toHaveLength(planeCount);
    planes.forEach(({ normal: [a, b, c], offset }, index) => {
      const within = (reach) =>
        rows.filter(([x, y, z]) => Math.abs(a * x + b * y + c * z + offset) <= reach * magnitude).length;
      expect(found[index]).toBeGreaterThanOrEqual(within(0.3 - 2e-6));
      expect(found[index]).toBeLessThanOrEqual(within(0.3 + 2e-6));
    });
  }
});

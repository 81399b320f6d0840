import fc from 'fast-check';
import { expect, it } from 'vitest';
import { forestRoots } from '../../src/backend/passes/forest-roots.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';

const forests = fc.record({
  count: fc.integer({ min: 1, max: 1200 }),
  // How far back a parent may be: 1 makes chains.
  reach: fc.constantFrom(1, 3, 1000),
  rootShare: fc.constantFrom(0, 0.01, 0.5),
  seed: fc.nat(),
});

it.each(VARIANTS)('finds the root of every tree: $name', (variant) =>
  fc.assert(
    fc.asyncProperty(forests, async ({ count, reach, rootShare, seed }) => {
      const random = new Random(seed);
      const order = random.shuffle(sequence(count));
      const parent = new Int32Array(count);
      const expected = new Int32Array(count);
      order.forEach((row, at) => {
        const isRoot = at === 0 || random.uniform() < rootShare;
        parent[row] = isRoot ? -1 : order[at - 1 - random.below(Math.min(reach, at))];
        expected[row] = isRoot ? row : expected[parent[row]];
      });
      expect(await onEngine(variant, (engine) => forestRoots(engine, parent))).toEqual(expected);
    }),
    { seed: 1, numRuns: 20, examples: [[{ count: 1100, reach: 1, rootShare: 0, seed: 0 }]] },
  ),
);

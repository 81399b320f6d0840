import { expect, it } from 'vitest';
import { crossQuantiles, MAX_GROUP_SIZE } from '../../src/backend/passes/cross-quantiles.ts';
import { pairDistance, pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';

const COUNT = 60;
const SCENES = [
  { dims: 1, share: 0.2, draw: (random) => random.below(4) },
  { dims: 2, share: 0, draw: (random) => 1e-25 * random.normal() },
  { dims: 3, share: 0.2, draw: (random) => 1e30 * random.normal() },
  { dims: 19, share: 1, draw: (random) => random.normal() },
];

it.each(VARIANTS)('finds a quantile of the distances across pairs of groups: $name', async (variant) => {
  const random = new Random(1);
  for (const { dims, share, draw } of SCENES) {
    const points = pointSet(
      new Float32Array(COUNT * dims).map(() => draw(random)),
      dims,
    );
    const groupings = [150, 0, 3].map((pairCount) => ({
      groups: Array.from({ length: MAX_GROUP_SIZE }, (_, group) => random.sample(COUNT, group + 1)),
      pairs: new Uint32Array(2 * pairCount).map(() => random.below(MAX_GROUP_SIZE)),
    }));
    const found = await onEngine(variant, (engine) => crossQuantiles(engine, points, groupings, share));
    groupings.forEach(({ groups, pairs }, at) => {
      expect(found[at]).toHaveLength(pairs.length / 2);
      found[at].forEach((quantile, pair) => {
        const [ours, theirs] = [0, 1].map((side) => Array.from(groups[pairs[2 * pair + side]]));
        const across = ours.flatMap((our) => theirs.map((their) => pairDistance(points, our, their)));
        const plain = across.sort((a, b) => a - b)[Math.max(1, Math.floor(share * across.length)) - 1];
        expect(Math.abs(quantile - plain)).toBeLessThanOrEqual(2 ** -23 * (dims + 4) * plain);
      });
    });
  }
});

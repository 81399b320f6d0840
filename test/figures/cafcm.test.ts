import { expect, it } from 'vitest';
import { adjustedRandIndex, cafcm } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { figures } from './support.ts';

figures(cafcm, [
  ['uci/iris', { k: 3 }, { ari: '0.73' }],
  ['uci/wine', { k: 3, scale: 'minmax' }, { ari: '0.86' }],
]);

/** The thesis's three Gaussians in 1000 columns, with shares 1 : 2 : 1. */
function mixture(gap) {
  const random = new Random(1);
  const truth = Array.from({ length: 1200 }, (_, row) => [0, 1, 1, 2][row % 4]);
  const data = new Float32Array(1200 * 1000).map((_, at) => {
    const part = truth[Math.floor(at / 1000)];
    return (part - 1) * gap + (part + 1) * random.normal();
  });
  return { points: { data, dims: 1000 }, truth };
}

it.each(BACKENDS)('separates the overlapping mixture in 30 columns on %s', async (backend) => {
  const { points, truth } = mixture(2);
  const { labels } = await cafcm(points, { k: 3, dims: 30, backend });
  expect(adjustedRandIndex(labels, truth).toFixed(2)).toBe('1.00');
});

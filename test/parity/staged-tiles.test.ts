import { expect, it } from 'vitest';
import { TILE_SHAPES } from '../../src/backend/tuning.ts';
import { nearestNeighbors } from '../../src/index.ts';
import { variant } from '../support/engines.ts';
import { metered } from '../support/metered.ts';
import { uniform } from '../support/points.ts';

const [software, hardware] = [TILE_SHAPES.software, TILE_SHAPES.hardware].map((shape) => {
  const { backend, context } = variant('dense', 'gpu', { shape, traversal: 'dense' });
  return { backend, context };
});

// The counts of queries give tiles of 8, 16, 32 and 64.
it.each([5, 4099, 8200, 16_390])('gives the keys of register tiles to %i queries', async (count) => {
  const [points, options] = [uniform(270, 19), { neighbors: 3, queries: uniform(count, 19) }];
  const found = await nearestNeighbors(points, { ...options, ...hardware });
  const wanted = await nearestNeighbors(points, { ...options, ...software });
  expect(found.indices.join()).toBe(wanted.indices.join());
  expect(found.distances.join()).toBe(wanted.distances.join());
});

it('fills a GPU with 1,500 points of 768 columns, and seldom waits', async () => {
  const { measure } = await metered();
  const [, reading] = await measure((options) =>
    nearestNeighbors(uniform(1500, 768), { neighbors: 16, ...options }),
  );
  expect(reading.waits).toBeLessThanOrEqual(6);
  const searches = reading.kernels.find(({ label }) => label === 'neighbors');
  expect(searches?.leastWorkgroups).toBeGreaterThanOrEqual(1500 / 8);
});

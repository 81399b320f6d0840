import { describe, expect, it } from 'vitest';
import { nearestNeighbors } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { SEARCH_VARIANTS } from '../support/engines.ts';

const [tree, dense] = ['cpu, tree', 'cpu, dense'].map((wanted) => {
  const { backend, context } = SEARCH_VARIANTS.find(({ name }) => name === wanted);
  return { backend, context };
});

/** Ways to draw a coordinate, each of which strains the shortlist's rounded keys in its own way. */
const DRAWS = {
  smooth: (random) => random.normal(),
  'a lattice': (random) => random.below(12),
  'near ties': (random) => random.below(12) + random.uniform() * 1e-4,
  'piles among strays': (random, row) => (row % 3 === 0 ? random.normal() : row % 2),
  'sizes far apart': (random) => random.normal() * 10 ** (random.below(24) - 18),
};

describe('the search from a leaf', () => {
  it.each(Object.keys(DRAWS))('gives the bits of the dense search on %s', async (kind) => {
    const random = new Random(3);
    for (const [count, dims, neighbors, metric] of [
      [9, 3, 8, 'euclidean'],
      [1003, 3, 16, 'euclidean'],
      [700, 1, 1, 'euclidean'],
      [901, 2, 128, 'manhattan'],
      [800, 3, 5, 'chebyshev'],
      [4500, 16, 40, 'euclidean'],
    ]) {
      const data = Float32Array.from({ length: count * dims }, (_, i) =>
        DRAWS[kind](random, Math.floor(i / dims)),
      );
      const search = (where) => nearestNeighbors({ data, dims }, { neighbors, metric, ...where });
      const [found, expected] = [await search(tree), await search(dense)];
      for (const field of ['indices', 'distances']) {
        const firstWrong = found[field].findIndex((value, i) => value !== expected[field][i]);
        expect(firstWrong, `${field} of ${count} × ${dims}`).toBe(-1);
      }
    }
  });
});

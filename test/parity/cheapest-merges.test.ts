import { describe, expect, it } from 'vitest';
import { cheapestMerges } from '../../src/backend/passes/cheapest-merges.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertBetween, forScenes } from '../support/scenes.ts';

describe.each(SEARCH_VARIANTS)('$name', (variant) => {
  it(`finds the cheapest merges by Ward's linkage`, () =>
    forScenes(
      async (scene) => {
        const weights = scene.rows.map(() => 1 + scene.random.below(3) ** 5);
        const { count, indices, distances } = await onEngine(variant, (engine) =>
          cheapestMerges(engine, scene.points, weights),
        );
        for (const [query, gaps] of scene.distances.entries()) {
          const factors = weights.map((weight) => Math.sqrt(2 / (1 / weight + 1 / weights[query])));
          const heights = gaps.map((gap, row) => (row === query ? Infinity : gap * factors[row]));
          const expected = heights
            .filter(Number.isFinite)
            .sort((a, b) => a - b)
            .slice(0, count);
          const partners = indices.subarray(query * count, (query + 1) * count).filter((row) => row >= 0);
          expect(new Set(partners).size).toBe(expected.length);
          expected.forEach((height, place) => {
            const slack = Math.max(...factors) * scene.slack(height);
            for (const found of [distances[query * count + place], heights[partners[place]]])
              assertBetween(found, height - slack, height + slack, `merge ${place} of ${query}`);
          });
        }
      },
      { metrics: ['euclidean'], runs: 3 },
    ));
});

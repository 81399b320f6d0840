import { describe, expect, it } from 'vitest';
import { Keys } from '../../src/backend/keys.ts';
import { lightestEdges } from '../../src/backend/passes/lightest-edges.ts';
import { searchForPairs } from '../../src/backend/passes/neighbors/neighbors.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertBetween, assertDistance, forScenes } from '../support/scenes.ts';

describe.each(SEARCH_VARIANTS)('$name', (variant) => {
  it('finds the lightest edge to another component, within a limit', () =>
    forScenes(
      async (scene) => {
        const { rows, random, distances } = scene;
        const someDistance = (row) => distances[row][random.below(rows.length)];
        const components = Int32Array.from(rows, () => random.below(3));
        const coreDistances = Float32Array.from(rows, (_, row) => random.below(2) * someDistance(row));
        const limits = Float32Array.from(rows, (_, row) => (row % 2 ? Infinity : someDistance(row)));
        const queries = random.sample(rows.length, Math.ceil(0.8 * rows.length));
        const keys = new Keys(scene.points);
        const [cores, limitKeys] = [coreDistances, limits].map((values) =>
          values.map((value) => keys.toKey(value)),
        );
        const found = await onEngine(variant, (engine) =>
          searchForPairs(engine, 1, {
            ...lightestEdges(components, cores, limitKeys),
            references: scene.points,
            queries,
          }),
        );
        for (const query of queries) {
          const weights = distances[query].map((distance, row) =>
            components[row] === components[query]
              ? Infinity
              : Math.max(distance, coreDistances[query], coreDistances[row]),
          );
          const lightest = Math.min(...weights);
          const partner = found.indices[query];
          if (partner < 0) {
            assertBetween(limits[query], 0, lightest + scene.slack(lightest), `the limit of ${query}`);
            continue;
          }
          assertBetween(found.distances[query], 0, limits[query] + scene.slack(lightest), `edge ${query}`);
          assertDistance(scene, found.distances[query], lightest, `the lightest edge of ${query}`);
          assertDistance(scene, found.distances[query], weights[partner], `the edge ${query}–${partner}`);
          if (scene.exact && scene.metric === 'chebyshev') expect(partner).toBe(weights.indexOf(lightest));
        }
      },
      { metrics: ['euclidean', 'chebyshev'], runs: 2 },
    ));
});

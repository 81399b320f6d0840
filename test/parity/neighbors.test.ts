import { describe, expect, it } from 'vitest';
import { nearestWhere } from '../../src/backend/passes/nearest-where.ts';
import { findNeighbors } from '../../src/backend/passes/neighbors/neighbors.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertBetween, assertDistance, forScenes } from '../support/scenes.ts';

/** Checks one query's list against all its true distances; `allowed` says which references it may hold. */
function checkList(scene, { count, indices, distances }, query, truth, allowed) {
  const ranked = truth.map((_, row) => row).filter(allowed);
  ranked.sort((a, b) => truth[a] - truth[b] || a - b);
  const list = Array.from(indices.subarray(query * count, (query + 1) * count));
  const found = list.slice(0, ranked.length);
  expect(list.slice(ranked.length).filter((row) => row !== -1)).toEqual([]);
  expect(new Set(found.filter(allowed)).size).toBe(found.length);
  found.forEach((row, place) => {
    const distance = distances[query * count + place];
    assertDistance(scene, distance, truth[row], `the distance from ${query} to ${row}`);
    assertDistance(scene, distance, truth[ranked[place]], `distance ${place} of ${query}`);
    // Copies tie exactly under any rounding, so they must come in row order, none left out.
    const passedOver = ranked.filter(
      (other) => other < row && truth[other] === truth[row] && !found.slice(0, place).includes(other),
    );
    const ties = passedOver.filter(
      (other) => scene.exact || String(scene.rows[other]) === String(scene.rows[row]),
    );
    assertBetween(ties.length, 0, 0, `the number of lower rows that tie with ${row} for ${query}`);
  });
}

describe.each(SEARCH_VARIANTS)('$name', (variant) => {
  const neighborsOf = (...inputs) => onEngine(variant, (engine) => findNeighbors(engine, ...inputs));

  it('finds the nearest neighbours of the points and of other queries', () =>
    forScenes(async (scene) => {
      const count = 5 + scene.random.below(4);
      const own = await neighborsOf(scene.points, count);
      for (const [query, truth] of scene.distances.entries())
        checkList(scene, own, query, truth, (row) => row !== query);
      const others = await neighborsOf(scene.points, count, scene.queries);
      for (const [query, truth] of scene.queryDistances.entries())
        checkList(scene, others, query, truth, () => true);
    }));

  it.each([1, 16, 33, 140])('finds %i neighbours of chosen rows', (count) =>
    forScenes(
      async (scene) => {
        const rows = scene.random.sample(scene.rows.length, 11);
        const found = await neighborsOf(scene.points, count, rows);
        for (const [query, truth] of scene.distances.entries()) {
          checkList(scene, found, query, truth, (row) => rows.includes(query) && row !== query);
        }
      },
      { metrics: ['chebyshev'], runs: 2 },
    ),
  );

  it('finds the nearest point with a lower tag, and with a different one', () =>
    forScenes(async (scene) => {
      const tags = Uint32Array.from(scene.rows, () => scene.random.below(scene.random.below(2) ? 3 : 1000));
      for (const [wanted, meets] of Object.entries({
        lower: (a, b) => a < b,
        different: (a, b) => a !== b,
      })) {
        const found = await onEngine(variant, (engine) =>
          nearestWhere(engine, scene.points, { wanted, tags }),
        );
        for (const [query, truth] of scene.distances.entries()) {
          checkList(scene, found, query, truth, (row) => meets(tags[row], tags[query]));
        }
      }
    }));
});

import { describe, expect, it } from 'vitest';
import { farthestAlike } from '../../src/backend/passes/farthest-alike.ts';
import { farthestFirst } from '../../src/backend/passes/farthest-first/farthest-first.ts';
import { Maximin } from '../../src/backend/passes/farthest-first/maximin.ts';
import { clusterMembers, numberGroups } from '../../src/math/labels.ts';
import { BLOCK_VARIANTS, onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { assertDistance, forScenes } from '../support/scenes.ts';

function someLabels({ rows, random }) {
  const most = [1, 3, 30][random.below(3)];
  return Int32Array.from(rows, () => random.below(most));
}

/** Replays a tour: each pick must be as far as any from those before it. */
function checkTour(scene, maximin, tour, count) {
  const members = Array.from(tour.members);
  let near = members.map(() => Infinity);
  tour.chosen.forEach((pick, rank) => {
    if (rank > 0) {
      const farthest = Math.max(...near);
      assertDistance(scene, tour.radii[rank], farthest, 'a radius');
      assertDistance(scene, tour.radii[rank], near[members.indexOf(pick)], `the pick's distance`);
      if (scene.exact) expect(pick).toBe(members[near.indexOf(farthest)]);
    }
    near = near.map((distance, place) => Math.min(distance, scene.distances[pick][members[place]]));
  });
  expect(new Set(tour.chosen.map((row) => String(scene.rows[row]))).size).toBe(tour.chosen.length);
  expect(tour.chosen.length).toBeLessThanOrEqual(count);
  if (tour.chosen.length < count) assertDistance(scene, 0, Math.max(...near), 'what is left');

  const groups = maximin.groups(tour);
  expect(groups.flatMap((rows) => [...rows]).sort((a, b) => a - b)).toEqual(members);
  groups.forEach((rows, rank) => {
    for (const row of rows) {
      const distances = tour.chosen.map((pick) => scene.distances[pick][row]);
      assertDistance(scene, distances[rank], Math.min(...distances), `the distance to a row's group`);
      if (scene.exact) expect(rank).toBe(distances.indexOf(distances[rank]));
    }
  });
}

describe.each(BLOCK_VARIANTS)('farthestFirst, $name', (variant) => {
  it('traverses each segment, and can be carried on', () =>
    forScenes(
      async (scene) => {
        const { points, random } = scene;
        const maximin = new Maximin(points, clusterMembers(numberGroups(someLabels(scene))));
        const starts = maximin.tours.map(({ members }) => members[random.below(members.length)]);
        const counts = starts.map(() => 1 + random.below(12));
        for (const [index, tour] of maximin.tours.entries()) maximin.startAt(tour, starts[index]);
        await onEngine(variant, async (engine) => {
          await farthestFirst(
            engine,
            maximin,
            counts.map((count) => count >> 1),
          );
          await farthestFirst(engine, maximin, counts);
        });
        expect(maximin.tours.map(({ chosen }) => chosen[0])).toEqual(starts);
        for (const [index, tour] of maximin.tours.entries()) checkTour(scene, maximin, tour, counts[index]);
      },
      { runs: 1 },
    ));
});

describe.each(SEARCH_VARIANTS)('farthestAlike, $name', (variant) => {
  it('finds the farthest point with the same label', () =>
    forScenes(
      async (scene) => {
        const { points, random } = scene;
        const labels = someLabels(scene);
        const apart = random.below(2) === 0;
        const table = apart ? scene.queryDistances : scene.distances;
        const queryLabels = apart ? Int32Array.from(table, () => random.below(2)) : labels;
        const atLeast = random.below(2) * 0.987 * Math.max(...table[0]);
        const request = { labels, queryLabels, atLeast, queries: apart ? scene.queries : undefined };
        const { indices, distances } = await onEngine(variant, (engine) =>
          farthestAlike(engine, points, request),
        );
        table.forEach((all, query) => {
          const truth = all.map((distance, row) =>
            labels[row] === queryLabels[query] && (apart || row !== query) ? distance : -Infinity,
          );
          const farthest = Math.max(...truth);
          if (indices[query] < 0) {
            expect(farthest).toBeLessThan(atLeast + scene.slack(atLeast));
            return;
          }
          expect(distances[query]).toBeGreaterThanOrEqual(Math.fround(atLeast));
          assertDistance(scene, distances[query], farthest, 'the greatest distance');
          assertDistance(scene, distances[query], truth[indices[query]], `its row's distance`);
          if (scene.exact) expect(indices[query]).toBe(truth.indexOf(farthest));
        });
      },
      // The keep only compares keys, so one metric on the GPU shows all that it does.
      { runs: 3, metrics: variant.backend === 'gpu' ? ['chebyshev'] : undefined },
    ));
});

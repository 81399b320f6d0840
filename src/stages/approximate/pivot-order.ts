import { numbered } from '../../backend/columns/move.ts';
import { sortWords } from '../../backend/columns/sort.ts';
import { tidied } from '../../backend/engine.ts';
import { steps } from '../../backend/passes/descent-steps.ts';
import { measureLists, type PaddedPoints } from '../../backend/passes/measure-lists.ts';
import type { Random } from '../../math/random.ts';

const PIVOTS = 8;
const USUAL_LEAF = 16;
/** Pivots share a cell unevenly, so the depth allows for cells that shrink by only this much a level. */
const LEAST_SHRINKING = 4;

/**
 * An order of the rows in which near points tend to be close: the leaves of a random tree, each of
 * whose cells is split by the nearest of a few of its own points. It needs nothing but distances.
 */
export const pivotOrder = tidied(async (engine, points: PaddedPoints, random: Random) => {
  const { count } = points.rows;
  const [counts, paths, candidates, keys] = [1, 1, PIVOTS, PIVOTS].map((width) =>
    engine.reserve(Uint32Array, count, width),
  );
  const lists = { owners: await numbered(engine, count), counts, candidates, keys };
  const cells = engine.zeros(Uint32Array, count);
  for (let shift = 29, size = Math.max(count, USUAL_LEAF); shift > 0 && size >= USUAL_LEAF; shift -= 3) {
    await engine.tidy(async (scope) => {
      const seats = scope.zeros(Uint32Array, count, PIVOTS);
      const values = { ...lists, cells, paths, seats, seated: seats, shift, salt: random.word() };
      await steps.electPivots(scope, count, values);
      await steps.listPivots(scope, count, values, 3 * PIVOTS);
      await measureLists(scope, points, lists);
      await steps.followPivots(scope, count, values, 3 * PIVOTS);
    });
    size /= LEAST_SHRINKING;
  }
  return (await sortWords(engine, paths)).order;
});

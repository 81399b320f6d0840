// `lists` has a row of neighbours for each point, full and among the points themselves.

import source from '../../../shaders/compare-lists.wgsl?steps';
import type { Column } from '../columns/column.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';

const { flagMutual, countMutual, sortLists, countShared } = defineSteps(source);

/** `flags` has 1 for each entry whose neighbour has the point in its own list, and `counts` their number. */
export async function findMutual(engine: Engine, lists: Column) {
  const { count, width } = lists;
  const [flags, counts] = [engine.reserve(Uint32Array, count, width), engine.reserve(Uint32Array, count)];
  await flagMutual(engine, count, { lists, others: lists, result: flags, width }, (8 + width) * width + 1);
  await countMutual(engine, count, { flags, result: counts, width }, width + 1);
  return { flags, counts };
}

/** For each entry, how many rows are in both the point's list and that neighbour's. */
export const sharedCounts = tidied(async (engine, lists: Column) => {
  const { count, width } = lists;
  const [ascending, result] = [0, 1].map(() => engine.reserve(Uint32Array, count, width));
  await sortLists(engine, count, { lists, result: ascending, width }, width * width + 1);
  await countShared(
    engine,
    count,
    { lists, ascending, others: ascending, result, width },
    4 * width * width + 1,
  );
  return result;
});

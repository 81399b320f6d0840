import source from '../../../shaders/peak-forest.wgsl?steps';
import type { Column } from '../columns/column.ts';
import { reduce, select } from '../columns/fold.ts';
import { gather, numbered, placesOf } from '../columns/move.ts';
import type { AnyPoints } from '../columns/points.ts';
import { orderOfFloats } from '../columns/sort.ts';
import { defineSteps } from '../columns/step.ts';
import { type Engine, tidied } from '../engine.ts';
import { search } from '../search/search.ts';
import { indexPoints, type PointIndex } from '../tree/point-index.ts';
import { seeking } from './nearest-where.ts';
import type { NeighborPairs } from './neighbors/lists.ts';

const steps = defineSteps(source);

/** A `PeakForest` on the backend. */
export interface ForestColumns {
  readonly parent: Column<Int32Array>;
  readonly delta: Column<Float32Array>;
  readonly order: Column<Uint32Array>;
  readonly rank: Column<Uint32Array>;
}

async function farthestKeyFromRoot(
  engine: Engine,
  { points, blocks, rows, keys }: PointIndex,
  order: Column,
): Promise<Column> {
  const { count, dims } = points;
  const [rootPlace, words] = [engine.reserve(Float32Array, dims), engine.reserve(Uint32Array, count)];
  const values = { blocks, rows, order, rootPlace, words, width: dims, fold: keys.fold };
  await steps.findRootPlace(engine, count, values, 2);
  await steps.measureFromRoot(engine, count, values, 2 * dims);
  return reduce(engine, words, 'greatest');
}

/**
 * Links every row to its nearest denser one; with `lists`, only the local peaks search further. The root's
 * delta is its distance to the farthest point if `reachesFarthest`, and at least every other delta.
 */
export const linkToDenser = tidied(
  async (
    engine,
    points: AnyPoints,
    density: Column,
    lists?: NeighborPairs,
    reachesFarthest: boolean = true,
  ): Promise<ForestColumns> => {
    const { count } = points;
    const index = await indexPoints(engine, points);
    const order = await orderOfFloats(engine, density, 'descending');
    const ranks = await placesOf(engine, order);
    const [parents, deltas] = [engine.reserve(Int32Array, count), engine.reserve(Float32Array, count)];
    const values = { ranks, order, parents, deltas, rows: index.rows, ...index.keys.scale };
    let peaks: Column | undefined;
    if (lists) {
      const { pairs, owners, scale } = lists;
      await steps.linkToListed(
        engine,
        count,
        { ...values, pairs, rows: owners, width: lists.count, ...scale },
        32,
      );
      const words = engine.reserve(Uint32Array, count);
      await steps.flagPeaks(engine, count, { ...values, words });
      peaks = await select(engine, words, index.nodes ? undefined : 'exact');
    }
    const pairs = await search(
      engine,
      index,
      seeking('lower', await gather(engine, ranks, index.rows)),
      Uint32Array,
      peaks,
    );
    await steps.linkToFound(engine, pairs.count, {
      ...values,
      pairs,
      askers: peaks ?? (await numbered(engine, count)),
    });
    const farthestKey = reachesFarthest
      ? await farthestKeyFromRoot(engine, index, order)
      : engine.zeros(Uint32Array, 1);
    // A reduction of one row is that row's own column, which the step writes.
    const greatestDelta =
      count > 1 ? await reduce(engine, deltas, 'greatest') : engine.zeros(Float32Array, 1);
    await steps.setRootDelta(engine, 1, { ...values, farthestKey, greatestDelta });
    return { parent: parents, delta: deltas, order, rank: ranks };
  },
);

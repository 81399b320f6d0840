import source from '../../../shaders/peak-labels.wgsl?steps';
import { LARGEST_FLOAT } from '../../math/float.ts';
import { clamp } from '../../math/statistics.ts';
import { type Column, NONE } from '../columns/column.ts';
import { asBytes } from '../columns/fold.ts';
import { filled, gather, placesOf } from '../columns/move.ts';
import type { AnyPoints } from '../columns/points.ts';
import { sortWords } from '../columns/sort.ts';
import { defineSteps } from '../columns/step.ts';
import { tidied } from '../engine.ts';
import { search } from '../search/search.ts';
import { indexPoints } from '../tree/point-index.ts';
import { jumpToRoots } from './forest-roots.ts';
import { lookingAcross } from './highest-across.ts';

const steps = defineSteps(source);

/** A decision graph on the backend, in row order. */
export type GraphColumns = {
  readonly density: Column<Float32Array>;
  readonly delta: Column<Float32Array>;
  readonly parent: Column<Int32Array>;
};

/**
 * The rows from the best centre down, by their scores rounded to 24 bits. The key is NONE for a copy of a
 * denser point, and for one below the thresholds.
 */
export const rankCenters = tidied(
  async (engine, graph: GraphColumns, leastDensity?: number, leastDelta?: number) => {
    const words = engine.reserve(Uint32Array, graph.parent.count);
    const [minDensity, minDelta] = [leastDensity, leastDelta].map((least) =>
      clamp(least ?? 0, 0, LARGEST_FLOAT),
    );
    await steps.keyByScore(engine, words.count, { ...graph, words, minDensity, minDelta });
    return sortWords(engine, words);
  },
);

/** Each point takes the label of the first centre among its ancestors, or −1 if there is none. */
export const followParents = tidied(async (engine, parent: Column, centerRows: Int32Array) => {
  const [words, centers] = [engine.reserve(Uint32Array, parent.count), engine.upload(centerRows)];
  await steps.linkToParent(engine, parent.count, { parent, words });
  await steps.cutAtCenters(engine, centers.count, { centers, words });
  await jumpToRoots(engine, words);
  return gather(
    engine,
    await placesOf(engine, centers, await filled(engine, Int32Array, parent.count, NONE)),
    words,
  );
});

/**
 * As bytes: the points that are less dense than their cluster's border, which is the highest mean density
 * of a pair within `radius` that has one end inside the cluster and one outside.
 */
export const findHalo = tidied(
  async (engine, points: AnyPoints, labels: Column, density: Column, radius: number) => {
    const { count } = points;
    const index = await indexPoints(engine, points);
    const [words, borders] = [engine.reserve(Uint32Array, count), engine.zeros(Uint32Array, count)];
    const values = { density, labels, words, borders, rows: index.rows };
    await steps.raiseDensity(engine, count, values);
    const job = lookingAcross(index.keys, radius, await gather(engine, labels, index.rows), words);
    await steps.findBorders(engine, count, {
      ...values,
      across: await search(engine, index, job, Uint32Array),
    });
    await steps.flagHalo(engine, count, values);
    return asBytes(engine, words);
  },
);

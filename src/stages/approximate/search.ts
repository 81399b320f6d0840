// Two searches, both stopped by the recall on a sample of rows: through cells, where the CPU quantises,
// and by descent.

import { gather } from '../../backend/columns/move.ts';
import { type AnyPoints, isResident, pointColumn } from '../../backend/columns/points.ts';
import { readColumn, readColumns } from '../../backend/columns/read.ts';
import { type Engine, tidied } from '../../backend/engine.ts';
import { steps } from '../../backend/passes/descent-steps.ts';
import {
  listsByRow,
  type NeighborPairs,
  type Neighbors,
  uploadLists,
} from '../../backend/passes/neighbors/lists.ts';
import {
  findNeighbors,
  neighborPairs,
  requireRoomForLists,
} from '../../backend/passes/neighbors/neighbors.ts';
import { searchCells } from '../../backend/passes/quantized-neighbors/cells.ts';
import { suitsQuantizing } from '../../backend/passes/quantized-neighbors/vectors.ts';
import { firstCopies, firstEqualRows } from '../../data/copies.ts';
import { Random } from '../../math/random.ts';
import { descend } from './descent.ts';
import { drawSample, provenRecall } from './sample.ts';

/** Up to this many points times √columns, an exact search by quantised vectors takes no longer than a descent. */
const EXACT_QUANTIZED_UP_TO = 700_000;
const HASH_WORDS = 3;

type Found<Lists> = Lists & { readonly recall: number };

/** For each point, the lowest row at the same place. Points on the device are told apart by their hashes. */
async function firstRows(engine: Engine, points: AnyPoints): Promise<Int32Array> {
  if (!isResident(points)) return firstCopies(points);
  const { count, dims: width, column: former } = points;
  const own = engine.reserve(Uint32Array, count, HASH_WORDS);
  await steps.hashRows(engine, count, { former, own, width }, HASH_WORDS * width);
  return firstEqualRows(await readColumn(engine, own), HASH_WORDS);
}

/** Gives each copy of a point the list of the first, so that methods treat them alike. */
const shareAmongCopies = tidied(async (engine, points: AnyPoints, found: Found<NeighborPairs>) => {
  const owners = engine.upload(await firstRows(engine, points));
  const former = await gather(engine, found.pairs, owners);
  const values = { former, own: found.pairs, owners, width: found.count };
  await steps.shareLists(engine, points.count, values, 4 * found.count);
  return found;
});

/** Lists on the backend or on the host, or none where the exact search is the better way on. */
async function approximate(
  engine: Engine,
  points: AnyPoints,
  count: number,
  seed: number,
): Promise<Found<NeighborPairs | Neighbors> | undefined> {
  requireRoomForLists(points.count, count);
  const random = new Random(seed);
  // The sample's search and the descent share one upload.
  const uploaded = engine.backend === 'gpu' ? { ...points, column: pointColumn(engine, points) } : points;
  const sample = await engine.stage('sample', 0.15, () => drawSample(engine, uploaded, count, random));
  // One name for both searches, since callers read `timings.descent`.
  return engine.stage('descent', 0.7, async () => {
    if (!isResident(points) && suitsQuantizing(engine, points, count)) {
      const outcome = await searchCells(engine, {
        points,
        count,
        random,
        checked: sample.rows,
        judge: ({ distances }) =>
          provenRecall(sample, count, (place, rank) => distances[place * count + rank]),
      });
      if (typeof outcome === 'object') {
        if (!outcome.distances.includes(0)) return outcome;
        const lists = await uploadLists(engine, outcome, points.count);
        return shareAmongCopies(engine, points, { ...lists, recall: outcome.recall });
      }
      if (outcome === 'precise' && points.count * Math.sqrt(points.dims) <= EXACT_QUANTIZED_UP_TO)
        return undefined;
    }
    const found = await descend(engine, uploaded, count, sample, random);
    return found?.hasCopies ? shareAmongCopies(engine, points, found) : found;
  });
}

/** Full lists with true distances, and their recall on a sample. Exact, where that turns out to be cheaper. */
export const approximatePairs = tidied(
  async (engine, points: AnyPoints, count: number, seed: number): Promise<Found<NeighborPairs>> => {
    const found = await approximate(engine, points, count, seed);
    if (!found)
      return {
        ...(await engine.stage('exact', 0.15, () => neighborPairs(engine, points, count))),
        recall: 1,
      };
    return 'pairs' in found
      ? found
      : { ...(await uploadLists(engine, found, points.count)), recall: found.recall };
  },
);

/** As `approximatePairs`, on the host. */
export const approximateNeighbors = tidied(
  async (engine, points: AnyPoints, count: number, seed: number): Promise<Found<Neighbors>> => {
    const found = await approximate(engine, points, count, seed);
    if (!found)
      return {
        ...(await engine.stage('exact', 0.15, () => findNeighbors(engine, points, count))),
        recall: 1,
      };
    if (!('pairs' in found)) return found;
    return { count, ...(await readColumns(engine, await listsByRow(engine, found))), recall: found.recall };
  },
);

// Two searches, both stopped by the recall on a sample of rows: through cells, where the CPU quantises,
// and nearest-neighbour descent (Dong, Charikar and Li, 2011), started from random trees.

import { type AnyPoints, onHost } from '../../backend/columns/points.ts';
import type { Engine } from '../../backend/engine.ts';
import { Keys } from '../../backend/keys.ts';
import { measureCandidates, type Sweep } from '../../backend/passes/measure-candidates.ts';
import { type NeighborPairs, type Neighbors, uploadLists } from '../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { searchCells } from '../../backend/passes/quantized-neighbors/cells.ts';
import { suitsQuantizing } from '../../backend/passes/quantized-neighbors/vectors.ts';
import { firstCopies } from '../../data/copies.ts';
import { requireRoom } from '../../data/limits.ts';
import type { PointSet } from '../../data/point-set.ts';
import { Random } from '../../math/random.ts';
import { mean } from '../../math/statistics.ts';
import { drawCircles, introductions } from './circles.ts';
import { pivotOrder } from './pivot-order.ts';
import { Shortlists } from './shortlists.ts';

const TARGET_RECALL = 0.95;
/** The sample must clear the target by this many standard errors, so that the other rows do too. */
const STANDARD_ERRORS = 3;
/** Rows in the sample. Short lists get more of them, for as many neighbours in all. */
const LEAST_CHECKED_ROWS = 256;
const LEAST_CHECKED_NEIGHBORS = 1024;
const FIRST_TREES = 3;
const LEAST_BREADTH = 12;
/** With fewer new members than this, circles have little more to give, and they are widened. */
const SETTLED_SHARE = 0.1;
const WIDENING = 1.5;
/** A listed pair costs up to ten of the exact search's: by this share of all pairs, half its time is spent. */
const AFFORDABLE_SHARE = 1 / 20;
/** Up to this many points times √columns, an exact search by quantised vectors takes no longer than a descent. */
const EXACT_QUANTIZED_UP_TO = 700_000;

type Found = Neighbors & { readonly recall: number };

/** Some rows, and the distance within which each has its true neighbours. */
interface Sample {
  readonly rows: Uint32Array;
  readonly reaches: Float64Array;
}

async function drawSample(engine: Engine, points: PointSet, count: number, random: Random): Promise<Sample> {
  const size = Math.max(LEAST_CHECKED_ROWS, Math.ceil(LEAST_CHECKED_NEIGHBORS / count));
  const rows = random.sample(points.count, size);
  const { distances } = await findNeighbors(engine, points, count, rows);
  // The two passes add the columns in different orders.
  const slack = 1 + 2 ** -22 * Math.sqrt(points.dims);
  return { rows, reaches: Float64Array.from(rows, (row) => distances[(row + 1) * count - 1] * slack) };
}

/**
 * The sample's recall, if it meets the target. A neighbour counts as true if it is no farther than
 * the last true one, so ties are no misses.
 */
function provenRecall(
  { reaches }: Sample,
  count: number,
  distanceOf: (place: number, rank: number) => number,
): number | undefined {
  const recalls = reaches.map((reach, place) => {
    let found = 0;
    while (found < count && distanceOf(place, found) <= reach) found++;
    return found / count;
  });
  const recall = mean(recalls);
  const error = Math.sqrt(mean(recalls.map((value) => (value - recall) ** 2)) / recalls.length);
  return recall - STANDARD_ERRORS * error >= TARGET_RECALL ? recall : undefined;
}

class Descent {
  lists: Shortlists;
  /** Set once the target is met. */
  recall: number | undefined;
  readonly keys: Keys;
  private readonly count: number;
  private readonly sample: Sample;
  private readonly random: Random;
  private breadth: number;
  private measured = 0;
  private done = 0;

  constructor(points: PointSet, count: number, sample: Sample, random: Random) {
    this.keys = new Keys(points);
    this.count = count;
    this.sample = sample;
    this.random = random;
    // Two steps through circles of this breadth reach several times `count` points.
    this.breadth = Math.min(points.count - 1, Math.max(LEAST_BREADTH, Math.ceil(3 * Math.sqrt(count))));
    this.lists = new Shortlists(points.count, Math.max(count, this.breadth));
  }

  /** Ends with `recall` set, or without it where the exact search is the better way on. */
  *sweeps(): Generator<Sweep> {
    const { pointCount } = this.lists;
    let order = yield* this.plantTree();
    for (let tree = 1; tree < FIRST_TREES; tree++) order = yield* this.plantTree();
    while (!this.checkRecall() && this.measured < AFFORDABLE_SHARE * pointCount ** 2) {
      const circles = drawCircles(this.lists, this.breadth);
      yield this.offers(order, introductions(circles, 3 * this.breadth, order));
      if (circles.newShare >= SETTLED_SHARE || this.checkRecall()) continue;
      this.widen();
      order = yield* this.plantTree();
    }
  }

  private widen(): void {
    const { pointCount, width } = this.lists;
    this.breadth = Math.min(pointCount - 1, Math.ceil(WIDENING * this.breadth));
    if (this.breadth <= width) return;
    requireRoom('The approximate search', 4 * pointCount * this.breadth, 'Use fewer points.');
    this.lists = new Shortlists(pointCount, this.breadth, this.lists);
  }

  /** Each point meets those around it in a new order, which are enough to fill its list. */
  private *plantTree(): Generator<Sweep, Uint32Array> {
    const { pointCount, width } = this.lists;
    const order = yield* pivotOrder(pointCount, this.random, this.done);
    yield this.offers(order, (place, candidates, start) => {
      for (let step = 0; step < width; step++)
        candidates[start + step] = order[(place + step + 1) % pointCount];
      return start + width;
    });
    return order;
  }

  private offers(order: Uint32Array, list: Sweep['list']): Sweep {
    // The number of sweeps is not known ahead.
    this.done += (1 - this.done) / 5;
    return {
      rows: order,
      done: this.done,
      list: (place, candidates, start) => {
        const end = list(place, candidates, start);
        this.measured += end - start;
        return end;
      },
      collect: this.lists.collector(order),
    };
  }

  private checkRecall(): boolean {
    const { lists, keys, sample } = this;
    this.recall = provenRecall(sample, this.count, (place, rank) =>
      keys.toDistance(lists.keys[sample.rows[place] * lists.width + rank]),
    );
    return this.recall !== undefined;
  }
}

async function byDescent(
  engine: Engine,
  points: PointSet,
  count: number,
  sample: Sample,
  random: Random,
): Promise<Found | undefined> {
  const descent = new Descent(points, count, sample, random);
  await measureCandidates(engine, points, descent.sweeps());
  const { lists, keys, recall } = descent;
  return recall === undefined ? undefined : { ...lists.toNeighbors(count, keys), recall };
}

/** Leaves to the descent what cells cannot do, unless the exact search is the better way on. */
async function byCells(
  engine: Engine,
  points: PointSet,
  count: number,
  sample: Sample,
  random: Random,
): Promise<Found | undefined> {
  const outcome = await searchCells(engine, {
    points,
    count,
    random,
    checked: sample.rows,
    judge: ({ distances }) => provenRecall(sample, count, (place, rank) => distances[place * count + rank]),
  });
  if (typeof outcome === 'object') return outcome;
  const isExactCheap =
    outcome === 'precise' && points.count * Math.sqrt(points.dims) <= EXACT_QUANTIZED_UP_TO;
  return isExactCheap ? undefined : byDescent(engine, points, count, sample, random);
}

/** Gives each copy of a point the list of the first, in place, so that methods treat them alike. */
function shareAmongCopies(points: PointSet, neighbors: Neighbors): Neighbors {
  const { count, indices, distances } = neighbors;
  if (!distances.includes(0)) return neighbors;
  firstCopies(points).forEach((first, row) => {
    if (first === row) return;
    indices[row * count] = first;
    distances[row * count] = 0;
    for (let from = first * count, to = row * count + 1; to < (row + 1) * count; from++) {
      if (indices[from] === row) continue;
      indices[to] = indices[from];
      distances[to++] = distances[from];
    }
  });
  return neighbors;
}

/** Full lists with true distances, and their recall on a sample. Exact, where that turns out to be cheaper. */
export async function approximateNeighbors(
  engine: Engine,
  points: PointSet,
  count: number,
  seed: number,
): Promise<Found> {
  requireRoom(
    `${count} neighbours of each point`,
    4 * points.count * count,
    'Lower "neighbors", or use fewer points.',
  );
  const random = new Random(seed);
  const sample = await engine.stage('sample', 0.15, () => drawSample(engine, points, count, random));
  const search = suitsQuantizing(engine, points, count) ? byCells : byDescent;
  // One name for both searches, since callers read `timings.descent`.
  const found = await engine.stage('descent', 0.7, () => search(engine, points, count, sample, random));
  if (found) return { ...shareAmongCopies(points, found), recall: found.recall };
  return { ...(await engine.stage('exact', 0.15, () => findNeighbors(engine, points, count))), recall: 1 };
}

/** As `approximateNeighbors`, but the lists stay on the backend. */
export async function approximatePairs(
  engine: Engine,
  points: AnyPoints,
  count: number,
  seed: number,
): Promise<NeighborPairs & { recall: number }> {
  const found = await approximateNeighbors(engine, await onHost(engine, points), count, seed);
  return { ...(await uploadLists(engine, found, points.count)), recall: found.recall };
}

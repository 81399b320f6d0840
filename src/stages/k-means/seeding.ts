import { type AnyPoints, onHost } from '../../backend/columns/points.ts';
import type { Engine } from '../../backend/engine.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { plusPlus, plusPlusOnHost } from '../../backend/passes/plus-plus/plus-plus.ts';
import { type PointSet, pointSet, selectRows } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import type { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import { distinctRows, type View, viewRows } from './view.ts';

export interface SeedRequest<Points extends AnyPoints = AnyPoints> extends Omit<View, 'points'> {
  readonly points: Points;
  readonly k: number;
  readonly random: Random;
}

/**
 * Gives the starting centres of each request: k of them, or fewer if there are no more places. The
 * requests differ only in `k`, `random` and `firstColumn`. `isSmall` says that the work is small.
 */
export type Seeder = (
  engine: Engine,
  requests: readonly SeedRequest[],
  isSmall: boolean,
) => Promise<Float32Array[]>;

/** k-means|| draws about k candidates in each of this many rounds. */
const PARALLEL_ROUNDS = 5;
/** k-means|| is the faster from this k, if there are this many points for each centre. */
const PARALLEL_FROM = { k: 200, pointsEach: 50 };

function drawRow({ points, weights, random }: SeedRequest): number {
  if (!weights) return random.below(points.count);
  let rest = random.uniform() * sum(weights);
  let drawn = 0;
  for (let row = 0; row < weights.length && rest >= 0; row++) {
    if (weights[row] > 0) drawn = row;
    rest -= weights[row];
  }
  return drawn;
}

/** Greedy k-means++ (Arthur and Vassilvitskii, 2007): each seed is the best of 2 + ln k candidates. */
const greedySeeds: Seeder = async (engine, requests, isSmall) => {
  const [{ points, dims, weights }] = requests;
  const trials = 2 + Math.floor(Math.log(requests.reduce((most, { k }) => Math.max(most, k), 1)));
  const runs = requests.map((request) => ({
    firstColumn: request.firstColumn,
    firstRow: drawRow(request),
    draws: new Float32Array((request.k - 1) * trials).map(() => request.random.uniform()),
  }));
  const rules = { dims, weights, trials };
  const seeds = isSmall
    ? await plusPlusOnHost(engine, await onHost(engine, points), runs, rules)
    : await plusPlus(engine, points, runs, rules);
  return seeds.map(({ centers }) => centers);
};

/** The view as points of their own, at plain distances. */
function viewedPoints(view: View): PointSet {
  const { points, dims } = view;
  if (dims === points.dims && points.metric === 'euclidean') return points;
  return pointSet(
    viewRows(
      view,
      indicesWhere(points.count, () => true),
    ),
    dims,
  );
}

/** k-means|| (Bahmani and others, 2012): a few rounds of many draws, then k-means++ among those. */
async function parallelSeeds(
  engine: Engine,
  request: SeedRequest<PointSet>,
  isSmall: boolean,
): Promise<Float32Array> {
  const { k, random, weights, dims } = request;
  const points = viewedPoints(request);
  const odds = new Float64Array(points.count);
  const distance = new Float32Array(points.count).fill(Infinity);
  const owner = new Uint32Array(points.count);
  const candidates: number[] = [];
  let drawn: Uint32Array = Uint32Array.of(drawRow(request));
  for (let round = 0; drawn.length > 0; round++) {
    const { indices, distances } = await findNeighbors(engine, selectRows(points, drawn), 1, points);
    for (let row = 0; row < points.count; row++) {
      if (distances[row] >= distance[row]) continue;
      distance[row] = distances[row];
      owner[row] = candidates.length + indices[row];
      odds[row] = (weights ? weights[row] : 1) * distances[row] * distances[row];
    }
    for (const row of drawn) candidates.push(row);
    if (round === PARALLEL_ROUNDS) break;
    const bar = sum(odds) / k;
    drawn = indicesWhere(points.count, (row) => odds[row] > bar * random.uniform());
  }
  const masses = new Float64Array(candidates.length);
  for (let row = 0; row < points.count; row++) masses[owner[row]] += weights ? weights[row] : 1;
  // Points at very unequal distances use up the rounds on few candidates.
  const enough = masses.filter((mass) => mass > 0).length >= k;
  const among = { points: selectRows(points, candidates), firstColumn: 0, dims, weights: masses, k, random };
  return (await greedySeeds(engine, [enough ? among : request], isSmall))[0];
}

/** The rows in random order, a heavier one sooner, and none of no weight. */
function* shuffledRows({ points, weights, random }: SeedRequest): Generator<number> {
  if (weights) {
    const waits = weights.map((weight) => -Math.log(random.uniform()) / weight);
    yield* indicesWhere(points.count, (row) => weights[row] > 0).sort((a, b) => waits[a] - waits[b]);
    return;
  }
  const swapped = new Map<number, number>();
  for (let left = points.count; left > 0; left--) {
    const at = random.below(left);
    yield swapped.get(at) ?? at;
    swapped.set(at, swapped.get(left - 1) ?? left - 1);
  }
}

/** Makes a seeder of a function that seeds one run, with the points on the host. */
function oneByOne(
  seed: (
    engine: Engine,
    request: SeedRequest<PointSet>,
    isSmall: boolean,
  ) => Promise<Float32Array> | Float32Array,
): Seeder {
  return async (engine, requests, isSmall) => {
    const points = await onHost(engine, requests[0].points);
    const seeds: Float32Array[] = [];
    for (const request of requests) seeds.push(await seed(engine, { ...request, points }, isSmall));
    return seeds;
  };
}

export const SEEDINGS = {
  auto: (engine, requests, isSmall) => {
    const [{ k, points }] = requests;
    const many = k >= PARALLEL_FROM.k && points.count >= k * PARALLEL_FROM.pointsEach;
    return (many ? oneByOne(parallelSeeds) : greedySeeds)(engine, requests, isSmall);
  },
  greedy: greedySeeds,
  parallel: oneByOne(parallelSeeds),
  random: oneByOne((_, request) =>
    viewRows(request, distinctRows(request, shuffledRows(request), request.k)),
  ),
} satisfies Record<string, Seeder>;

export type Seeding = keyof typeof SEEDINGS;

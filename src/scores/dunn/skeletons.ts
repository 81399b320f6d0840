// Skeletons by farthest-first traversal of each cluster: of a given size, or grown until the index settles.

import type { Engine } from '../../backend/engine.ts';
import { farthestFirst } from '../../backend/passes/farthest-first/farthest-first.ts';
import { Maximin } from '../../backend/passes/farthest-first/maximin.ts';
import { clusterMembers } from '../../math/labels.ts';
import { indicesWhere } from '../../math/order.ts';
import type { Random } from '../../math/random.ts';
import { range } from '../../math/statistics.ts';
import { startOnRim, stratifiedSample } from '../../stages/vat/maximin.ts';
import type { Clustered } from '../point-score.ts';
import { CLOSEST, WIDEST } from './extremes.ts';
import { dunnRatio, larger, PairTable, subset } from './measure.ts';
import { type DunnOptions, skeletonSize } from './options.ts';

export interface Skeleton {
  readonly chosen: Uint32Array;
  /** The estimate after each round, from the second. */
  readonly trace?: number[];
}

/** Rounds that a growing traversal runs ahead, where its groups are not needed. */
const ROUNDS_AHEAD = 32;

async function startTours(engine: Engine, clustered: Clustered, random: Random): Promise<Maximin> {
  const maximin = new Maximin(clustered.points, clusterMembers(clustered));
  await engine.stage('start', 0.02, () => startOnRim(engine, maximin, random));
  return maximin;
}

/** The first points of each tour, and with `random` about as many again from their groups. */
function rowsOf(maximin: Maximin, count: number, random?: Random): Uint32Array {
  const rows = maximin.tours.flatMap((tour) => {
    const chosen = tour.chosen.slice(0, count);
    return random ? [...chosen, ...stratifiedSample(maximin.groups(tour), chosen.length, random)] : chosen;
  });
  return Uint32Array.from(new Set(rows)).sort();
}

export async function fixedSkeleton(
  engine: Engine,
  clustered: Clustered,
  options: DunnOptions,
  random: Random,
): Promise<Skeleton> {
  const maximin = await startTours(engine, clustered, random);
  const counts = maximin.tours.map(({ members }) =>
    skeletonSize(options, members.length, clustered.points.count),
  );
  await farthestFirst(engine, maximin, counts);
  return { chosen: rowsOf(maximin, Infinity, options.method === 'alphaN' ? random : undefined) };
}

/** Gives the index of a growing skeleton, each time from the pairs that its newcomers make. */
function runningIndex(engine: Engine, { clusterCount }: Clustered, between: number) {
  const table = between === 2 ? new PairTable(clusterCount) : undefined;
  let separation = Infinity;
  let diameter = 0;
  return async (skeleton: Clustered, newcomers: Uint32Array): Promise<number> => {
    diameter = Math.max(diameter, range((await WIDEST.partners(engine, skeleton, newcomers)).distances)[1]);
    separation = table
      ? (await table.gather(engine, skeleton, 'greatest', newcomers)).least(larger)
      : Math.min(separation, range((await CLOSEST.partners(engine, skeleton, newcomers)).distances)[0]);
    return dunnRatio(separation, diameter);
  };
}

function hasSettled(trace: number[], { patience, tolerance }: DunnOptions): boolean {
  const [low, high] = range(trace.slice(-patience - 1));
  return trace.length > patience && (low === high || high - low <= tolerance * trace[trace.length - 1]);
}

export async function growingSkeleton(
  engine: Engine,
  clustered: Clustered,
  options: DunnOptions,
  random: Random,
): Promise<Skeleton> {
  const { between, maxIterations } = options;
  const draws = options.method === 'in';
  const maximin = await startTours(engine, clustered, random);
  const indexSoFar = runningIndex(engine, clustered, between);
  const trace: number[] = [];
  let chosen: Uint32Array = new Uint32Array();

  const playRound = async (round: number): Promise<void> => {
    if (draws || round % ROUNDS_AHEAD === 2)
      await farthestFirst(engine, maximin, draws ? round : round + ROUNDS_AHEAD - 1);
    const rows = rowsOf(maximin, round, draws ? random : undefined);
    const known = new Set(draws ? [] : chosen);
    const newcomers = indicesWhere(rows.length, (at) => !known.has(rows[at]));
    const indexOf = draws ? runningIndex(engine, clustered, between) : indexSoFar;
    const value = await indexOf(subset(clustered, rows), newcomers);
    // Every estimate of the original index is an upper bound, so the lowest is the best.
    const last = trace[trace.length - 1];
    const keepsLast = between === 1 && value > last;
    if (!keepsLast) chosen = rows;
    trace.push(keepsLast ? last : value);
  };
  for (let round = 2; round <= maxIterations && !hasSettled(trace, options); round++) {
    await engine.stage('round', 1 / maxIterations, () => playRound(round), 3);
    if (maximin.tours.every((tour) => tour.nextKey === 0 && tour.chosen.length <= round)) break;
  }
  return { chosen, trace };
}

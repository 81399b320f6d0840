// The two pairs of points behind Dunn's original index: the closest that spans two clusters, and
// the widest within one.

import type { Engine } from '../../backend/engine.ts';
import { farthestAlike } from '../../backend/passes/farthest-alike.ts';
import { nearestWhere } from '../../backend/passes/nearest-where.ts';
import type { Neighbors } from '../../backend/passes/neighbors.ts';
import { selectRows } from '../../data/point-set.ts';
import { clusterMembers } from '../../math/labels.ts';
import { ascendingOrder, descendingOrder } from '../../math/order.ts';
import type { Clustered } from '../define.ts';

export interface Pair {
  readonly from: number;
  readonly to: number;
  readonly distance: number;
}

export interface Extreme {
  /** The partner of each of the given rows, in their order. */
  partners(engine: Engine, clustered: Clustered, rows: Uint32Array): Promise<Neighbors>;
  beats(distance: number, other: number): boolean;
  bestFirst(distances: Float32Array): Uint32Array;
}

export const CLOSEST: Extreme = {
  partners: (engine, { points, labels }, rows) =>
    nearestWhere(engine, points, {
      wanted: 'different',
      tags: labels,
      queries: selectRows(points, rows),
      queryTags: Int32Array.from(rows, (row) => labels[row]),
    }),
  beats: (distance, other) => distance < other,
  bestFirst: ascendingOrder,
};

export const WIDEST: Extreme = {
  partners: (engine, { points, labels }, rows) =>
    farthestAlike(engine, points, {
      labels,
      queries: selectRows(points, rows),
      queryLabels: Int32Array.from(rows, (row) => labels[row]),
    }),
  beats: (distance, other) => distance > other,
  bestFirst: descendingOrder,
};

/** How many searches set out together, and how far each may go. */
export const SEARCH_COUNT = 32;
const MAX_HOPS = 10;

/** Hops from each row to its partner, and on from there while the pairs improve. Gives the best that it met. */
export async function hopFrom(
  engine: Engine,
  clustered: Clustered,
  extreme: Extreme,
  rows: ArrayLike<number>,
): Promise<Pair> {
  const hop = async (from: Uint32Array): Promise<Pair[]> => {
    const { indices, distances } = await extreme.partners(engine, clustered, from);
    return Array.from(from, (row, at) => ({ from: row, to: indices[at], distance: distances[at] }));
  };
  let pairs = await hop(Uint32Array.from(rows));
  const met = [...pairs];
  for (let hops = 1; hops < MAX_HOPS && pairs.length > 0; hops++) {
    const next = await hop(Uint32Array.from(pairs, ({ to }) => to));
    pairs = next.filter(({ distance }, at) => extreme.beats(distance, pairs[at].distance));
    met.push(...pairs);
  }
  return met.reduce((best, pair) => (extreme.beats(pair.distance, best.distance) ? pair : best));
}

function bestPair({ indices, distances }: Neighbors, extreme: Extreme, known: Pair): Pair {
  let best = known;
  indices.forEach((to, from) => {
    if (to >= 0 && extreme.beats(distances[from], best.distance))
      best = { from, to, distance: distances[from] };
  });
  return best;
}

export async function closestPair(engine: Engine, { points, labels }: Clustered): Promise<Pair> {
  const nearest = await nearestWhere(engine, points, { wanted: 'different', tags: labels });
  return bestPair(nearest, CLOSEST, { from: 0, to: 0, distance: Infinity });
}

/** Up to this many points, a first guess costs more than it saves. */
const SMALL_COUNT = 2048;

export async function widestPair(engine: Engine, clustered: Clustered): Promise<Pair> {
  const { points, labels } = clustered;
  const firstRows = clusterMembers(clustered).map((members) => members[0]);
  const guess =
    points.count > SMALL_COUNT
      ? await hopFrom(engine, clustered, WIDEST, firstRows)
      : { from: 0, to: 0, distance: 0 };
  return bestPair(await farthestAlike(engine, points, { labels, atLeast: guess.distance }), WIDEST, guess);
}

// The two pairs of points behind Dunn's original index: the closest that spans two clusters, and
// the widest within one.

import type { Engine } from '../../backend/engine.ts';
import { farthestAlike } from '../../backend/passes/farthest-alike.ts';
import { highestAcross } from '../../backend/passes/highest-across.ts';
import { nearestWhere } from '../../backend/passes/nearest-where.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { prefersTree } from '../../backend/tree/layout.ts';
import { selectRows } from '../../data/point-set.ts';
import { clusterMembers } from '../../math/labels.ts';
import { ascendingOrder, descendingOrder, indicesWhere } from '../../math/order.ts';
import { forEachBundle } from '../../stages/scores/within-clusters.ts';
import type { Clustered } from '../point-score.ts';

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

/** Up to this many points, a first guess costs more than it saves. */
const SMALL_COUNT = 2048;

/** A good pair, found cheaply. As a bound, it lets the exact search skip most of the tree. */
async function guessPair(engine: Engine, clustered: Clustered, extreme: Extreme): Promise<Pair | undefined> {
  const { count, dims } = clustered.points;
  if (count <= SMALL_COUNT || !prefersTree(count, dims)) return undefined;
  const firstRows = clusterMembers(clustered).map((members) => members[0]);
  return hopFrom(engine, clustered, extreme, firstRows);
}

export async function closestPair(engine: Engine, clustered: Clustered): Promise<Pair> {
  const { points, labels } = clustered;
  const guess = await guessPair(engine, clustered, CLOSEST);
  const across =
    guess && (await highestAcross(engine, points, labels, new Float32Array(points.count), guess.distance));
  const queries = across && indicesWhere(points.count, (row) => across[row] >= 0);
  const nearest = await nearestWhere(engine, points, { wanted: 'different', tags: labels, queries });
  return bestPair(nearest, CLOSEST, guess ?? { from: 0, to: 0, distance: Infinity });
}

/** Cluster by cluster: in one tree of them all, far subtrees of mixed labels could not be skipped. */
export async function widestPair(engine: Engine, clustered: Clustered): Promise<Pair> {
  let widest: Pair = { from: 0, to: 0, distance: 0 };
  await forEachBundle(engine, clustered.points, clusterMembers(clustered), async (bundle) => {
    const { points, labels, rows } = bundle;
    const guess = (await guessPair(engine, bundle, WIDEST)) ?? { from: 0, to: 0, distance: 0 };
    const atLeast = Math.max(guess.distance, widest.distance);
    const { from, to, distance } = bestPair(
      await farthestAlike(engine, points, { labels, atLeast }),
      WIDEST,
      guess,
    );
    if (distance > widest.distance) widest = { from: rows[from], to: rows[to], distance };
  });
  return widest;
}

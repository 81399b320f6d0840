import type { Engine } from '../../backend/engine.ts';
import { nearestWhere } from '../../backend/passes/nearest-where.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { GEOMETRIES } from '../../data/metric.ts';
import { type PointSet, pairKey } from '../../data/point-set.ts';
import { descendingOrder, indicesWhere, ranksOf } from '../../math/order.ts';
import { range } from '../../math/statistics.ts';

export interface Links {
  /** For each point, the row of its nearest denser point, or −1. */
  readonly parent: Int32Array;
  /** Each point's distance to its parent. */
  readonly delta: Float32Array;
}

export interface PeakForest extends Links {
  /** Rows from the densest down, equal densities by row. "Denser" means earlier here, so there is one root. */
  readonly order: Uint32Array;
  readonly rank: Uint32Array;
}

/** Links each point to the first neighbour of lower rank. A local peak has none, and gets −1 and 0. */
export function linkWithinNeighbors({ count, indices, distances }: Neighbors, rank: Uint32Array): Links {
  const parent = new Int32Array(rank.length).fill(-1);
  const delta = new Float32Array(rank.length);
  for (let row = 0; row < rank.length; row++) {
    for (let i = row * count; i < (row + 1) * count; i++) {
      if (rank[indices[i]] < rank[row]) {
        parent[row] = indices[i];
        delta[row] = distances[i];
        break;
      }
    }
  }
  return { parent, delta };
}

async function linkToDenser(
  engine: Engine,
  points: PointSet,
  rank: Uint32Array,
  neighbors?: Neighbors,
): Promise<Links> {
  const links = neighbors && linkWithinNeighbors(neighbors, rank);
  const peaks = links && indicesWhere(points.count, (row) => links.parent[row] < 0);
  const { indices, distances } = await nearestWhere(engine, points, {
    wanted: 'lower',
    tags: rank,
    queries: peaks,
  });
  if (!links || !peaks) return { parent: indices, delta: distances };
  for (const row of peaks) {
    links.parent[row] = indices[row];
    links.delta[row] = distances[row];
  }
  return links;
}

function farthestDistance(points: PointSet, from: number): number {
  let farthest = 0;
  for (let row = 0; row < points.count; row++) farthest = Math.max(farthest, pairKey(points, from, row));
  return GEOMETRIES[points.metric].toDistance(farthest);
}

export interface ForestOptions {
  /** With these, only the local peaks search further. */
  readonly neighbors?: Neighbors;
  /** The root's delta: its distance to the farthest point (the default), or the largest other delta. */
  readonly rootDelta?: 'farthest' | 'largestOther';
}

/** Links every point to its nearest denser point. */
export async function peakForest(
  engine: Engine,
  points: PointSet,
  density: Float32Array | Float64Array,
  { neighbors, rootDelta }: ForestOptions = {},
): Promise<PeakForest> {
  const order = descendingOrder(density);
  const rank = ranksOf(order);
  const { parent, delta } = await linkToDenser(engine, points, rank, neighbors);
  const [root] = order;
  delta[root] = rootDelta === 'largestOther' ? 0 : farthestDistance(points, root);
  // Also for the farthest distance, which rounding could leave a hair below another delta.
  delta[root] = range(delta)[1];
  return { parent, delta, order, rank };
}

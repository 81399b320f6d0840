// The peaks of the nearest-neighbour density, and how deep a dip parts each from a higher one.
// Heights are minus the logarithm of a radius: the density itself, a power of it, would leave f32.

import type { Engine } from '../../../backend/engine.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { mergesOfEdges } from '../../../hierarchy/tree.ts';
import { connectedComponents } from '../../../math/graph.ts';
import type { Partition } from '../../../math/labels.ts';
import { ascendingOrder, ranksOf } from '../../../math/order.ts';
import { UnionFind } from '../../../math/union-find.ts';
import { numberTrees, type Trees } from '../../../stages/graph/local-trees.ts';
import { linkWithinNeighbors } from '../../../stages/peaks/peak-forest.ts';

/** `depth`, `saddle` and `joins` have an entry for each basin. */
export interface Dips {
  /** For each point. */
  readonly height: Float64Array;
  /** The points that climb to each peak, highest peak first. */
  readonly basins: Trees;
  /** The fall from the peak to its saddle; Infinity for the top of a part of the graph. */
  readonly depth: Float64Array;
  /** The highest point by which a higher peak can be reached, or −1. */
  readonly saddle: Int32Array;
  /** The basin on the far side of the saddle, or −1. */
  readonly joins: Int32Array;
}

const POINTS_BETWEEN_TICKS = 2 ** 14;

/** The distance to the last neighbour. A pile of copies gets half the least radius that is not zero. */
function listRadii({ count, distances }: Neighbors, pointCount: number): Float64Array {
  const radii = new Float64Array(pointCount);
  let least = Infinity;
  for (let row = 0; row < pointCount && count > 0; row++) {
    radii[row] = distances[(row + 1) * count - 1];
    if (radii[row] > 0 && radii[row] < least) least = radii[row];
  }
  const ofPiles = least < Infinity ? least / 2 : 1;
  return radii.map((radius) => radius || ofPiles);
}

/** Lowers a level through the points, and notes where the land around each peak meets a higher one's. */
export async function findDips(engine: Engine, neighbors: Neighbors, pointCount: number): Promise<Dips> {
  const { count, indices } = neighbors;
  const radii = listRadii(neighbors, pointCount);
  const height = radii.map((radius) => -Math.log(radius));
  const order = ascendingOrder(radii);
  const rank = ranksOf(order);
  const { parent } = linkWithinNeighbors(neighbors, rank);
  const basins = numberTrees(
    parent,
    order.filter((row) => parent[row] < 0),
  );
  const { labels, roots } = basins;
  const depth = new Float64Array(roots.length).fill(Infinity);
  const saddle = new Int32Array(roots.length).fill(-1);
  const joins = saddle.slice();
  // A set is named by its lowest member, which is its highest peak.
  const sets = new UnionFind(roots.length);
  const crossFrom = (row: number): void => {
    const own = labels[row];
    for (let entry = row * count; entry < (row + 1) * count; entry++) {
      const other = labels[indices[entry]];
      if (other === own || rank[indices[entry]] > rank[row]) continue;
      const ours = sets.find(own);
      const theirs = sets.find(other);
      if (!sets.union(ours, theirs)) continue;
      const lower = Math.max(ours, theirs);
      depth[lower] = height[roots[lower]] - height[row];
      saddle[lower] = row;
      joins[lower] = lower === ours ? other : own;
    }
  };
  for (let place = 0; place < pointCount; place++) {
    if (place % POINTS_BETWEEN_TICKS === 0) await engine.tick(place / pointCount);
    crossFrom(order[place]);
  }
  return { height, basins, depth, saddle, joins };
}

/** The cluster of each basin, when peaks shallower than `threshold` give way. The highest cluster is first. */
export function cutDips({ depth, joins }: Dips, threshold: number): Partition {
  return connectedComponents(depth.length, (add) => {
    for (let basin = 0; basin < depth.length; basin++) {
      if (depth[basin] < threshold) add(basin, joins[basin], 1);
    }
  });
}

/** The hierarchy of the basins, with depths as its heights. Separate parts merge at Infinity. */
export function dipMerges({ depth, joins }: Dips): Float64Array {
  const distances = depth.subarray(1);
  const from = new Int32Array(distances.length).map((_, edge) => edge + 1);
  const to = joins.subarray(1).map((basin) => Math.max(basin, 0));
  return mergesOfEdges({ from, to, distances }, ascendingOrder(distances));
}

/** The maximum-likelihood dimension of the data near its points; Infinity where the lists cannot tell. */
export function intrinsicDimension({ count, distances }: Neighbors): number {
  let total = 0;
  let terms = 0;
  for (let start = 0; start < distances.length; start += count) {
    if (distances[start] === 0) continue;
    const last = start + count - 1;
    // One logarithm serves many ratios, as long as their product stays in range.
    let product = 1;
    for (let entry = start; entry < last; entry++) {
      product *= distances[last] / distances[entry];
      if (product < 1e200) continue;
      total += Math.log(product);
      product = 1;
    }
    total += Math.log(product);
    terms += count - 1;
  }
  return total > 0 ? terms / total : Infinity;
}

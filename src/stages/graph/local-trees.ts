// Contracts the points into small trees, each of which climbs to a local peak of the density.

import { forestRootsOnHost } from '../../backend/passes/forest-roots.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import type { Partition } from '../../math/labels.ts';
import { indicesWhere } from '../../math/order.ts';
import { range } from '../../math/statistics.ts';

/** `labels` has the tree of each point. */
export interface Trees extends Partition {
  /** A denser neighbour, or −1 at a root. */
  readonly parent: Int32Array;
  /** The row of each tree's root. */
  readonly roots: Uint32Array;
}

export interface LocalTrees extends Trees {
  readonly density: Float64Array;
  /** The lists that the trees were grown on. */
  readonly neighbors: Neighbors;
}

/** The share of the lists that is kept when they give too few trees. */
const SHRINKAGE = 0.75;

/** The trees of a forest, numbered as in `roots`: by default in the order of their rows. */
export function numberTrees(
  parent: Int32Array,
  roots = indicesWhere(parent.length, (row) => parent[row] < 0),
): Trees {
  const labels = forestRootsOnHost(parent);
  const treeOfRoot = new Int32Array(parent.length);
  for (let tree = 0; tree < roots.length; tree++) treeOfRoot[roots[tree]] = tree;
  for (let row = 0; row < labels.length; row++) labels[row] = treeOfRoot[labels[row]];
  return { labels, clusterCount: roots.length, parent, roots };
}

/** The first `count` entries of each list. */
function nearestOf(neighbors: Neighbors, count: number): Neighbors {
  if (count >= neighbors.count) return neighbors;
  const pointCount = neighbors.indices.length / neighbors.count;
  const indices = new Int32Array(pointCount * count);
  const distances = new Float32Array(pointCount * count);
  for (let row = 0, to = 0; row < pointCount; row++) {
    for (let from = row * neighbors.count, end = from + count; from < end; from++, to++) {
      indices[to] = neighbors.indices[from];
      distances[to] = neighbors.distances[from];
    }
  }
  return { count, indices, distances };
}

/** How far each Gaussian density falls short of its most. One far outlier would round the densities alike. */
function densityDeficits({ count, distances }: Neighbors, pointCount: number): Float64Array {
  const width = range(distances)[1] || 1;
  const deficits = new Float64Array(pointCount);
  for (let row = 0; row < pointCount; row++) {
    let deficit = 0;
    for (let entry = row * count; entry < (row + 1) * count; entry++) {
      const share = distances[entry] / width;
      deficit -= Math.expm1(-share * share);
    }
    deficits[row] = deficit;
  }
  return deficits;
}

/** Links each point to its nearest neighbour that is strictly denser, or is an earlier copy of it. */
export function localTrees(neighbors: Neighbors, pointCount: number): LocalTrees {
  const { count, indices, distances } = neighbors;
  const deficits = densityDeficits(neighbors, pointCount);
  const parent = new Int32Array(pointCount).fill(-1);
  for (let row = 0; row < pointCount; row++) {
    for (let entry = row * count; entry < (row + 1) * count && parent[row] < 0; entry++) {
      const other = indices[entry];
      const isEarlierCopy = distances[entry] === 0 && other < row && deficits[other] === deficits[row];
      if (isEarlierCopy || deficits[other] < deficits[row]) parent[row] = other;
    }
  }
  return { ...numberTrees(parent), density: deficits.map((deficit) => 1 + count - deficit), neighbors };
}

/** `localTrees` on ever shorter lists, until there are `least` trees or the lists have one entry. */
export function enoughLocalTrees(neighbors: Neighbors, pointCount: number, least: number): LocalTrees {
  let trees = localTrees(neighbors, pointCount);
  while (trees.clusterCount < least && trees.neighbors.count > 1) {
    const count = Math.floor(SHRINKAGE * trees.neighbors.count);
    trees = localTrees(nearestOf(neighbors, count), pointCount);
  }
  return trees;
}

import type { Engine } from '../../../backend/engine.ts';
import { selectRows } from '../../../data/point-set.ts';
import type { Edges } from '../../../hierarchy/tree.ts';
import { connectedComponents } from '../../../math/graph.ts';
import { numberGroups, type Partition } from '../../../math/labels.ts';
import { descendingOrder, indicesWhere } from '../../../math/order.ts';
import { mean, sum } from '../../../math/statistics.ts';
import { UnionFind } from '../../../math/union-find.ts';
import { hammingTree, type Signatures } from './signatures.ts';

/** A partition of signatures, with the number of points in each part. */
interface Branches extends Partition {
  readonly masses: Uint32Array;
}

export interface Consensus {
  /** For each signature: a number that it shares with the rest of its cluster, and 1 if it is in a minor branch. */
  readonly groups: Int32Array;
  readonly minor: Uint8Array;
  readonly grownCount: number;
}

export interface Pruning {
  readonly k: number;
  readonly minorShare: number;
  readonly grow: 'mean' | 'deep' | 'none';
}

/** The estimate of k does not trust a branch with less than this share of the points. */
const SMALL_SHARE = 0.009;

function partsAfter({ from, to }: Edges, edgeCount: number): Partition {
  return connectedComponents(from.length + 1, (add) => {
    for (let edge = 0; edge < edgeCount; edge++) add(from[edge], to[edge], 1);
  });
}

function branchesAfter(tree: Edges, sizes: Uint32Array, edgeCount: number): Branches {
  const parts = partsAfter(tree, edgeCount);
  const masses = new Uint32Array(parts.clusterCount);
  for (const [signature, part] of parts.labels.entries()) masses[part] += sizes[signature];
  return { ...parts, masses };
}

function branchesAt(tree: Edges, sizes: Uint32Array, height: number): Branches {
  return branchesAfter(tree, sizes, tree.distances.filter((distance) => distance <= height).length);
}

function countAtLeast(masses: Uint32Array, least: number): number {
  return masses.filter((mass) => mass >= least).length;
}

/** The paper's EK: the branches that live longest, or with small ones among them a mean of two counts. */
export function estimateCount(tree: Edges, sizes: Uint32Array): { estimate: number; lifetimes: number[] } {
  const total = sum(sizes);
  const heights = [...(total > sizes.length ? [0] : []), ...tree.distances];
  if (heights.length < 2) return { estimate: 1, lifetimes: [] };
  const spans = Float64Array.from(heights.slice(1), (height, at) => height - heights[at]);
  const longest = Array.from(descendingOrder(spans).subarray(0, 2));
  const [first, second = first] = longest.map((at) => branchesAt(tree, sizes, heights[at]).masses);
  const least = SMALL_SHARE * total;
  const trusted = countAtLeast(first, least) === first.length;
  return {
    estimate: trusted ? first.length : (first.length + countAtLeast(second, least)) / 2,
    lifetimes: longest.map((at) => spans[at]),
  };
}

/** The mean height of the k top branches, but below the cut that makes them. */
function meanTop(tree: Edges, sizes: Uint32Array, k: number): number {
  const kept = sizes.length - k;
  const { labels, masses } = branchesAfter(tree, sizes, kept);
  const tops = new Float64Array(k);
  for (let edge = 0; edge < kept; edge++) tops[labels[tree.from[edge]]] = tree.distances[edge];
  return Math.min(mean(tops.filter((_, branch) => masses[branch] > 1)), tree.distances[kept] - 0.5);
}

/** The highest cut up to `ceiling` that has k branches of `least` points; else the ceiling. */
function highestWithMains(
  tree: Edges,
  sizes: Uint32Array,
  k: number,
  least: number,
  ceiling: number,
): number {
  const { from, to, distances } = tree;
  const sets = new UnionFind(sizes.length);
  const masses = sizes.slice();
  let mains = countAtLeast(masses, least);
  let highest = mains >= k ? 0 : ceiling;
  for (let edge = 0; distances[edge] <= ceiling; edge++) {
    const [first, second] = [masses[sets.find(from[edge])], masses[sets.find(to[edge])]];
    sets.union(from[edge], to[edge]);
    masses[sets.find(from[edge])] = first + second;
    mains += Number(first + second >= least) - Number(first >= least) - Number(second >= least);
    if (mains >= k && distances[edge + 1] !== distances[edge]) highest = distances[edge];
  }
  return highest;
}

/** Follows the tree's edges in order, but never from one cluster to another. `seeds` is −1 outside them. */
function attach({ from, to }: Edges, seeds: Int32Array): Int32Array {
  const sets = new UnionFind(seeds.length);
  const clusters = seeds.slice();
  for (let edge = 0; edge < from.length; edge++) {
    const [first, second] = [clusters[sets.find(from[edge])], clusters[sets.find(to[edge])]];
    if (first >= 0 && second >= 0) continue;
    sets.union(from[edge], to[edge]);
    clusters[sets.find(from[edge])] = Math.max(first, second);
  }
  return sets.roots().map((root) => clusters[root]);
}

/** Cuts the tree lower than k branches need, makes k clusters of the main ones alone, and attaches the rest. */
export async function growAndPrune(
  engine: Engine,
  { rows, sizes }: Signatures,
  tree: Edges,
  { k, minorShare, grow }: Pruning,
): Promise<Consensus> {
  if (grow === 'none' || k === 1 || rows.count <= k) {
    const { labels, clusterCount } = partsAfter(tree, rows.count - k);
    return { groups: labels, minor: new Uint8Array(rows.count), grownCount: clusterCount };
  }
  let least = minorShare * sum(sizes);
  const ceiling = meanTop(tree, sizes, k);
  const height = grow === 'deep' ? highestWithMains(tree, sizes, k, least, ceiling) : ceiling;
  const { labels, clusterCount, masses } = branchesAt(tree, sizes, height);
  while (least > 1 && countAtLeast(masses, least) < k) least /= 2;
  const minor = Uint8Array.from(labels, (branch) => Number(masses[branch] < least));
  const main = indicesWhere(rows.count, (signature) => !minor[signature]);
  // A new tree, since the old one still crosses the minor branches, which are the bridges.
  const mainTree = main.length < rows.count ? await hammingTree(engine, selectRows(rows, main)) : tree;
  const seeds = new Int32Array(rows.count).fill(-1);
  for (const [at, cluster] of partsAfter(mainTree, main.length - k).labels.entries())
    seeds[main[at]] = cluster;
  return { groups: numberGroups(attach(tree, seeds)).labels, minor, grownCount: clusterCount };
}

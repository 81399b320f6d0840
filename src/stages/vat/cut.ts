import { optionError } from '../../data/errors.ts';
import { kOption } from '../../define/common-options.ts';
import { integer, number, type Resolved } from '../../define/options.ts';
import type { Partition } from '../../math/labels.ts';
import { ascendingOrder } from '../../math/order.ts';
import { sum } from '../../math/statistics.ts';
import { UnionFind } from '../../math/union-find.ts';
import type { VatTree } from './order.ts';

export const cutOptions = {
  k: kOption,
  minClusterSize: integer({
    min: 1,
    help: 'The fewest sampled points in a cluster; by default a fifth of the mean. 1 cuts the longest edges',
  }),
  cutRatio: number({
    formerly: 'alpha',
    above: 0,
    help: 'Instead of k: cuts every edge longer than this many times the mean',
  }),
};
export type CutRule = Partial<Resolved<typeof cutOptions>>;

/** By default a cluster holds at least the mean size divided by this. */
const SIZE_RATIO = 5;
/** An estimate stops at this k, or where clusters this small would count. */
const ESTIMATE = { mostClusters: 50, leastSize: 5 };

/** Gives the edges, by position and longest first, that join two sets of at least `size` points. */
type Significant = (size: number) => Uint32Array;

function significantEdges({ parent, height }: VatTree): Significant {
  const edges = ascendingOrder(height).filter((position) => position > 0);
  const sets = new UnionFind(height.length);
  const sizes = new Uint32Array(height.length).fill(1);
  const smallerSide = new Uint32Array(height.length);
  for (const edge of edges) {
    const [own, other] = [sizes[sets.find(edge)], sizes[sets.find(parent[edge])]];
    smallerSide[edge] = Math.min(own, other);
    sets.union(edge, parent[edge]);
    sizes[sets.find(edge)] = own + other;
  }
  // Copies of a point stay together.
  const longestFirst = edges.filter((edge) => height[edge] > 0).reverse();
  return (size) => longestFirst.filter((edge) => smallerSide[edge] >= size);
}

function usualSize({ height }: VatTree, k: number): number {
  return Math.ceil(height.length / (SIZE_RATIO * k));
}

/** The k whose last cut edge is longest beside the first that stays: the image's sharpest contrast. */
function estimateK(tree: VatTree, significant: Significant, givenSize?: number): number {
  const { height } = tree;
  const all = significant(1);
  const median = (height[all[(all.length - 1) >> 1]] + height[all[all.length >> 1]]) / 2;
  let [best, sharpest] = [1, 0];
  for (let k = 2; k <= ESTIMATE.mostClusters; k++) {
    if (k > 2 && givenSize === undefined && usualSize(tree, k) < ESTIMATE.leastSize) break;
    const edges = significant(givenSize ?? usualSize(tree, k));
    if (edges.length < k - 1) continue;
    const contrast = height[edges[k - 2]] / (edges.length < k ? median : height[edges[k - 1]]);
    if (contrast > sharpest) [best, sharpest] = [k, contrast];
  }
  return best;
}

/** Each point's part of the tree without the edges that `isCut` picks. Parts are numbered in VAT order. */
function cutEdges({ order, parent }: VatTree, isCut: (position: number) => boolean): Partition {
  const labels = new Int32Array(order.length);
  let clusterCount = 0;
  order.forEach((point, position) => {
    labels[point] = position === 0 || isCut(position) ? clusterCount++ : labels[order[parent[position]]];
  });
  return { labels, clusterCount };
}

export function meanHeight({ height }: VatTree): number {
  return sum(height) / Math.max(1, height.length - 1);
}

export function cutAbove(tree: VatTree, threshold: number): Partition {
  return cutEdges(tree, (position) => tree.height[position] > threshold);
}

/** The rule, with `usual` for its cutRatio if nothing else says where to cut. */
export function withUsualRatio({ k, minClusterSize, cutRatio }: CutRule, usual: number): CutRule {
  return {
    k,
    minClusterSize,
    cutRatio: cutRatio ?? ((k ?? minClusterSize) === undefined ? usual : undefined),
  };
}

export function checkCutRule({ k, minClusterSize, cutRatio }: CutRule): void {
  if (cutRatio !== undefined && (k ?? minClusterSize) !== undefined)
    throw optionError('cutRatio', `cannot be given with "${k === undefined ? 'minClusterSize' : 'k'}"`);
}

/** The clusters of the tree's points: by `cutRatio`, or `k` of them, or as many as the image suggests. */
export function cutVat(tree: VatTree, rule: CutRule): Partition {
  if (rule.cutRatio !== undefined) return cutAbove(tree, rule.cutRatio * meanHeight(tree));
  const significant = significantEdges(tree);
  const k = rule.k ?? estimateK(tree, significant, rule.minClusterSize);
  let size = rule.minClusterSize ?? usualSize(tree, k);
  while (size > 1 && significant(size).length < k - 1) size = Math.floor(size / 2);
  const removed = new Set(significant(size).subarray(0, k - 1));
  return cutEdges(tree, (position) => removed.has(position));
}

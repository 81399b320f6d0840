import type { Prepared } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import { sequence } from '../math/order.ts';
import { UnionFind } from '../math/union-find.ts';

/** A hierarchy of clusters. Its leaves are nodes 0 … m − 1, and merge i makes node m + i. */
export interface Tree {
  /** scipy's linkage matrix, flat. Each merge has two nodes, a height and the count of leaves below. */
  readonly merges: Float64Array;
  /** The leaf of each row, or −1 for a row in none. Without it, row i is leaf i. */
  readonly leaves?: Int32Array;
}

/** Links between points or leaves. */
export interface Edges {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly distances: Float32Array | Float64Array;
}

/** Numbers in each merge. */
export const MERGE_WIDTH = 4;

/** The merges that a spanning tree of the leaves makes, when its edges are taken in `order`. */
export function mergesOfEdges({ from, to, distances }: Edges, order = sequence(from.length)): Float64Array {
  const leafCount = from.length + 1;
  const merges = new Float64Array(MERGE_WIDTH * from.length);
  const sets = new UnionFind(leafCount);
  const nodeOf = sequence(leafCount);
  const sizes = new Uint32Array(leafCount).fill(1);
  for (let merge = 0; merge < order.length; merge++) {
    const edge = order[merge];
    const first = sets.find(from[edge]);
    const second = sets.find(to[edge]);
    const root = Math.min(first, second);
    sets.union(first, second);
    sizes[root] = sizes[first] + sizes[second];
    merges[MERGE_WIDTH * merge] = Math.min(nodeOf[first], nodeOf[second]);
    merges[MERGE_WIDTH * merge + 1] = Math.max(nodeOf[first], nodeOf[second]);
    merges[MERGE_WIDTH * merge + 2] = distances[edge];
    merges[MERGE_WIDTH * merge + 3] = sizes[root];
    nodeOf[root] = leafCount + merge;
  }
  return merges;
}

/**
 * A result's `tree` field, in the caller's rows even if some were skipped: do not list it in
 * `rowFields`. `leaves` has the leaf of each point; without it, the points are the leaves.
 */
export function publicTree(
  numbering: Pick<Prepared, 'kept' | 'rowCount'>,
  merges: Float64Array,
  leaves?: Int32Array,
): Tree {
  const { kept, rowCount } = numbering;
  if (!leaves && kept.length === rowCount) return { merges };
  const tree = { merges, leaves: new Int32Array(leaves ?? sequence(kept.length)) };
  return restoreRows(tree, { leaves: 'perPoint' }, numbering);
}

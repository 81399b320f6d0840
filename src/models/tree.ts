import { describeValue, MassifError } from '../data/errors.ts';
import { type Given, integer, isNumberList, number, optionError, resolveOptions } from '../data/options.ts';
import type { Prepared } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import { numberGroups, type Partition } from '../math/labels.ts';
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

/** The clusters that remain when only the flagged merges are made. */
function partitionAfter({ merges, leaves }: Tree, made: Uint8Array): Partition {
  const leafCount = made.length + 1;
  const tops = sequence(leafCount + made.length);
  for (let merge = made.length - 1; merge >= 0; merge--) {
    if (!made[merge]) continue;
    tops[merges[MERGE_WIDTH * merge]] = tops[leafCount + merge];
    tops[merges[MERGE_WIDTH * merge + 1]] = tops[leafCount + merge];
  }
  return numberGroups(leaves?.map((leaf) => (leaf < 0 ? -1 : tops[leaf])) ?? tops.subarray(0, leafCount));
}

/** Undoes the last merges until there are `k` clusters that hold a row, or no merge is left. */
export function cutToCount(tree: Tree, k: number): Partition {
  const { merges, leaves } = tree;
  const made = new Uint8Array(merges.length / MERGE_WIDTH);
  const leafCount = made.length + 1;
  const occupied = new Uint8Array(leafCount + made.length).fill(leaves ? 0 : 1);
  for (const leaf of leaves ?? []) if (leaf >= 0) occupied[leaf] = 1;
  let clusterCount = occupied.subarray(0, leafCount).reduce((sum, flag) => sum + flag, 0);
  for (let merge = 0; merge < made.length && clusterCount > k; merge++) {
    const first = occupied[merges[MERGE_WIDTH * merge]];
    const second = occupied[merges[MERGE_WIDTH * merge + 1]];
    occupied[leafCount + merge] = first | second;
    clusterCount -= first & second;
    made[merge] = 1;
  }
  return partitionAfter(tree, made);
}

/** Makes each merge that is at most `height`, and has no higher merge below it. */
export function cutAtHeight(tree: Tree, height: number): Partition {
  const { merges } = tree;
  const leafCount = merges.length / MERGE_WIDTH + 1;
  const whole = new Uint8Array(2 * leafCount - 1).fill(1);
  for (let at = 0, node = leafCount; at < merges.length; at += MERGE_WIDTH, node++) {
    whole[node] = whole[merges[at]] & whole[merges[at + 1]] & Number(merges[at + 2] <= height);
  }
  return partitionAfter(tree, whole.subarray(leafCount));
}

/** A result's tree, or a bare linkage matrix, in rows or flat. */
export type GivenTree = Tree | ArrayLike<number> | readonly ArrayLike<number>[];

function treeError(problem: string): MassifError {
  const advice = 'Pass the "tree" field of a result, or a linkage matrix as scipy makes it';
  return new MassifError('INVALID_INPUT', `${problem}. ${advice}.`);
}

function readMerges(matrix: unknown): Float64Array {
  if (isNumberList(matrix)) {
    if (matrix.length % MERGE_WIDTH === 0) return Float64Array.from(matrix);
    throw treeError(`The tree has ${matrix.length} numbers, which is not four for each merge`);
  }
  if (!Array.isArray(matrix)) throw treeError(`The tree's merges are ${describeValue(matrix)}`);
  const merges = new Float64Array(MERGE_WIDTH * matrix.length);
  for (const [merge, row] of matrix.entries()) {
    if (isNumberList(row) && row.length === MERGE_WIDTH) merges.set(row, MERGE_WIDTH * merge);
    else throw treeError(`Row ${merge} of the tree is ${describeValue(row)}, not four numbers`);
  }
  return merges;
}

function checkMerges(merges: Float64Array, leafCount: number): void {
  const merged = new Uint8Array(2 * leafCount);
  for (let merge = 0; merge < leafCount - 1; merge++) {
    for (let side = 0; side < 2; side++) {
      const node = merges[MERGE_WIDTH * merge + side];
      if (!(Number.isInteger(node) && node >= 0 && node < leafCount + merge))
        throw treeError(`Row ${merge} of the tree merges ${node}, which is no leaf and no earlier merge`);
      if (merged[node]++) throw treeError(`Row ${merge} of the tree merges node ${node} a second time`);
    }
    if (Number.isNaN(merges[MERGE_WIDTH * merge + 2]))
      throw treeError(`The height in row ${merge} of the tree is NaN`);
  }
}

function readLeaves(leaves: unknown, leafCount: number): Int32Array {
  if (!isNumberList(leaves)) throw treeError(`The tree's leaves are ${describeValue(leaves)}`);
  return Int32Array.from(leaves, (leaf, row) => {
    if (Number.isInteger(leaf) && leaf >= -1 && leaf < leafCount) return leaf;
    throw treeError(`The leaf of row ${row} is ${leaf}, but the tree has ${leafCount} leaves`);
  });
}

export function readTree(given: GivenTree): Tree {
  const parts: { merges: unknown; leaves?: unknown } =
    given && typeof given === 'object' && 'merges' in given ? given : { merges: given };
  const merges = readMerges(parts.merges);
  const leafCount = merges.length / MERGE_WIDTH + 1;
  checkMerges(merges, leafCount);
  return {
    merges,
    leaves: parts.leaves === undefined ? undefined : readLeaves(parts.leaves, leafCount),
  };
}

export const cutOptions = {
  k: integer({ min: 1, help: 'Number of clusters' }),
  height: number({ help: 'Makes only the merges up to this height' }),
};

/** The clusters of any hierarchy at one level, numbered in order of their first row. */
export function cut(given: GivenTree, options: Given<typeof cutOptions>): Partition {
  const { k, height } = resolveOptions('cut', cutOptions, options);
  const tree = readTree(given);
  const leafCount = tree.merges.length / MERGE_WIDTH + 1;
  if (height !== undefined) {
    if (k !== undefined) throw optionError('height', 'cannot be given with "k": choose one');
    return cutAtHeight(tree, height);
  }
  if (k === undefined) throw optionError('k', 'or "height" is needed by cut');
  if (k > leafCount) throw optionError('k', `is ${k}, but the tree has only ${leafCount} leaves`);
  return cutToCount(tree, k);
}

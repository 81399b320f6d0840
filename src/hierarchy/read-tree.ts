import { describeValue, MassifError } from '../data/errors.ts';
import { isNumberList } from '../data/rows.ts';
import { MERGE_WIDTH, type Tree } from './tree.ts';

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

import { numberGroups, type Partition } from '../math/labels.ts';
import { sequence } from '../math/order.ts';
import { MERGE_WIDTH, type Tree } from './tree.ts';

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

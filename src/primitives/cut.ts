import { optionError } from '../data/errors.ts';
import { type Given, integer, number, resolveOptions } from '../define/options.ts';
import { cutAtHeight, cutToCount } from '../hierarchy/cuts.ts';
import { type GivenTree, readTree } from '../hierarchy/read-tree.ts';
import { MERGE_WIDTH } from '../hierarchy/tree.ts';
import type { Partition } from '../math/labels.ts';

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

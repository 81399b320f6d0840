import { contingency, type Labels } from './contingency.ts';

/** In whole numbers of any size: products of pair counts pass 2⁵³ at about 14,000 points. */
function pairsWithin(sizes: readonly number[]): bigint {
  return sizes.reduce((pairs, size) => pairs + (BigInt(size) * BigInt(size - 1)) / 2n, 0n);
}

/**
 * Hubert and Arabie's index: 1 for the same partition, about 0 for unrelated ones.
 * @see L. Hubert and P. Arabie, "Comparing partitions", Journal of Classification 2, 1985
 */
export function adjustedRandIndex(first: Labels, second: Labels): number {
  const { count, firstSizes, secondSizes, cells } = contingency(first, second);
  const all = pairsWithin([count]);
  const inFirst = pairsWithin(firstSizes);
  const inSecond = pairsWithin(secondSizes);
  const inBoth = pairsWithin(cells.map(({ size }) => size));
  const room = all * (inFirst + inSecond) - 2n * inFirst * inSecond;
  return room === 0n ? 1 : Number(2n * (all * inBoth - inFirst * inSecond)) / Number(room);
}

import { sum } from '../math/statistics.ts';
import { contingency, type Labels } from './contingency.ts';
import { type Edge, heaviestMatching } from './matching.ts';

/** The share of rows that agree under the best one-to-one matching of clusters to classes. */
export function accuracy(labels: Labels, truth: Labels): number {
  const { count, firstSizes, secondSizes, cells } = contingency(labels, truth);
  // The matching makes one search for each of its rows, so those are the side with fewer classes.
  const byFirst = firstSizes.length <= secondSizes.length;
  const [rowSizes, columnSizes] = byFirst ? [firstSizes, secondSizes] : [secondSizes, firstSizes];
  const rows = rowSizes.map((): Edge[] => []);
  for (const { first, second, size } of cells)
    rows[byFirst ? first : second].push({ column: byFirst ? second : first, weight: size });
  return heaviestMatching(rows, columnSizes.length) / count;
}

/** The share of rows that belong to the commonest class of their cluster. */
export function purity(labels: Labels, truth: Labels): number {
  const { count, firstSizes, cells } = contingency(labels, truth);
  const largest = new Float64Array(firstSizes.length);
  for (const { first, size } of cells) largest[first] = Math.max(largest[first], size);
  return sum(largest) / count;
}

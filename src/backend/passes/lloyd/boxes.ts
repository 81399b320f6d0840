// What both backends need to take the centres down the k-d tree.

import type { PointShape } from '../../../data/point-set.ts';
import { BLOCK, type Layout, MAX_TREE_DIMS } from '../../tree/layout.ts';
import type { Tuning } from '../../tuning.ts';
import type { LloydRules, LloydRun } from './problem.ts';

/** A run is taken to last this long, if it may. */
const LIKELY_ITERATIONS = 30;
/** With more columns, or fewer points for each centre, too many cells reach into a box. */
const MOST_DIMS = 5;
const LEAST_POINTS_EACH = 50;
/** A larger tree may not fit WebAssembly's memory, where the points alone would. */
const MOST_POINTS = 2 ** 25;

/** Whether the runs meet `leastCenters` in all their iterations, and boxes would rule most of them out. */
export function prefersBoxes(
  { count, dims }: PointShape,
  runs: readonly LloydRun[],
  rules: LloydRules,
  { traversal }: Tuning,
  leastCenters: number,
): boolean {
  if (rules.hartigan || rules.dims !== dims || dims > MAX_TREE_DIMS) return false;
  if (traversal) return traversal === 'tree';
  let met = 0;
  for (const { centers, maxIterations } of runs) {
    const k = centers.length / dims;
    if (count < k * LEAST_POINTS_EACH) return false;
    met += k * (1 + Math.min(maxIterations, LIKELY_ITERATIONS));
  }
  return dims <= MOST_DIMS && count <= MOST_POINTS && met >= leastCenters;
}

/** For each box of `size` positions: the weighted sum of each column, then the mass. */
export function boxSums({ count, dims, blocks }: Layout, size: number, weights?: Float32Array): Float64Array {
  const sums = new Float64Array(Math.ceil(count / size) * (dims + 1));
  for (let first = 0, at = 0; first < count; first += size) {
    const end = Math.min(count, first + size);
    let mass = 0;
    for (let column = 0; column < dims; column++) {
      let sum = 0;
      mass = 0;
      for (let position = first; position < end; position++) {
        const weight = weights ? weights[position] : 1;
        sum += weight * blocks[(position & ~7) * dims + column * BLOCK + (position & 7)];
        mass += weight;
      }
      sums[at++] = sum;
    }
    sums[at++] = mass;
  }
  return sums;
}

/** Labels by position, as labels by row. */
export function labelsByRow(labels: Int32Array | Uint32Array, { count, rows }: Layout): Int32Array {
  const byRow = new Int32Array(count);
  for (let position = 0; position < count; position++) byRow[rows[position]] = labels[position];
  return byRow;
}

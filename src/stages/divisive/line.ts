import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { heightsOf, type Leaf } from './leaf.ts';
import { extentAlong, histogramAlong, type Search } from './survey.ts';

/** Up to this many points, sorting their projections is cheap enough. */
export const SORTED_POINTS = 10_000;

/** A leaf's projections, ascending, in runs: of equal values, or of those in one bin. They sum to zero. */
export interface Line {
  /** Of each run. */
  readonly means: Float64Array;
  /** Of all runs before each, and last of all runs. */
  readonly countsBefore: Float64Array;
  readonly sumsBefore: Float64Array;
  /** Of the projections themselves. */
  readonly squares: number;
  /** The middle of the gap before a run. */
  boundary(run: number): number;
}

function sortedLine(leaf: Leaf, direction: Float64Array): Line {
  const values = heightsOf(leaf, { direction, at: 0 }).sort();
  const countsBefore = new Float64Array(values.length + 1);
  const sumsBefore = new Float64Array(values.length + 1);
  let runs = 0;
  let total = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (runs === 0 || value > values[runs - 1]) values[runs++] = value;
    total += value;
    squares += value * value;
    countsBefore[runs] = i + 1;
    sumsBefore[runs] = total;
  }
  const boundary = (run: number): number => (values[run - 1] + values[run]) / 2;
  return { means: values.subarray(0, runs), countsBefore, sumsBefore, squares, boundary };
}

/** With no `bins`, the projections are sorted on the host. */
export function* lineAlong(leaf: Leaf, group: Group, direction: Float64Array, bins: number): Search<Line> {
  if (bins === 0) return sortedLine(leaf, direction);
  const { low, high, squares } = yield* extentAlong(group, direction);
  const span = Math.max(high - low, 1e-20);
  const histogram = yield* histogramAlong(group, direction, [low, low + span], bins);
  const width = span / bins;
  const means = new Float64Array(bins);
  const countsBefore = new Float64Array(bins + 1);
  const sumsBefore = new Float64Array(bins + 1);
  const occupied: number[] = [];
  for (let bin = 0; bin < bins; bin++) {
    const count = histogram[2 * bin];
    if (count === 0) continue;
    const run = occupied.push(bin) - 1;
    means[run] = low + (bin + histogram[2 * bin + 1] / count) * width;
    countsBefore[run + 1] = countsBefore[run] + count;
    sumsBefore[run + 1] = sumsBefore[run] + count * means[run];
  }
  const boundary = (run: number): number => low + ((occupied[run - 1] + 1 + occupied[run]) / 2) * width;
  return { means: means.subarray(0, occupied.length), countsBefore, sumsBefore, squares, boundary };
}

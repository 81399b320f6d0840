import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import type { Leaf } from './leaf.ts';
import { type Line, lineAlong, SORTED_POINTS } from './line.ts';
import type { Search } from './survey.ts';
import { MOST_ROUNDS, type Pattern, twoLargest } from './two-means.ts';

const BINS = 4096;
/** A part's standard deviation is at least this share of the whole's. */
const LEAST_SPREAD = 1e-3;

function meanOf({ countsBefore, sumsBefore }: Line, first: number, end: number): number {
  return (sumsBefore[end] - sumsBefore[first]) / (countsBefore[end] - countsBefore[first]);
}

/** The first run above `value`, from `first` to `end`. */
function firstAbove({ means }: Line, value: number, first = 0, end = means.length): number {
  let [low, high] = [first, end];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (means[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** On a line, each anomalous pattern is a stretch at one end of what remains. */
function* patternsOn(line: Line): Generator<Pattern<number>> {
  const { means, countsBefore } = line;
  for (let first = 0, end = means.length; first < end; ) {
    const fromTop = means[end - 1] > -means[first];
    let [from, to] = fromTop ? [end - 1, end] : [first, first + 1];
    for (let round = 0; round < MOST_ROUNDS.pattern; round++) {
      const edge = firstAbove(line, meanOf(line, from, to) / 2, first, end);
      if (edge === (fromTop ? from : to) || edge === (fromTop ? end : first)) break;
      [from, to] = fromTop ? [edge, end] : [first, edge];
    }
    [first, end] = fromTop ? [first, from] : [to, end];
    yield { size: countsBefore[to] - countsBefore[from], center: meanOf(line, from, to) };
  }
}

/** The first run of the upper cluster. */
function twoMeansOn(line: Line, count: number): number {
  const seeds = twoLargest(patternsOn(line), count);
  let edge = firstAbove(line, seeds.length < 2 ? 0 : (seeds[0].center + seeds[1].center) / 2);
  for (let round = 0; round < MOST_ROUNDS.twoMeans; round++) {
    const next = firstAbove(line, (meanOf(line, 0, edge) + meanOf(line, edge, line.means.length)) / 2);
    if (next === edge) break;
    edge = next;
  }
  return edge;
}

/** Twice the gain in log-likelihood from one Gaussian to the two of a 2-means split; −1 if there is none. */
export function* likelihoodRatio(leaf: Leaf, group: Group, direction: Float64Array): Search<number> {
  const { count } = group;
  if (count < 4) return -1;
  const line = yield* lineAlong(leaf, group, direction, count > SORTED_POINTS ? BINS : 0);
  const { means, countsBefore } = line;
  const edge = means.length < 2 ? 0 : twoMeansOn(line, count);
  if (edge === 0 || edge === means.length) return -1;
  const countOf = (run: number): number => countsBefore[run + 1] - countsBefore[run];
  const gaussianOf = (first: number, end: number, least: number) => {
    const size = countsBefore[end] - countsBefore[first];
    const mean = meanOf(line, first, end);
    let squares = 0;
    for (let run = first; run < end; run++) squares += countOf(run) * (means[run] - mean) ** 2;
    const spread = Math.max(Math.sqrt(squares / size), least);
    const peak = Math.log(size / count / spread);
    return { spread, logAt: (value: number) => peak - 0.5 * ((value - mean) / spread) ** 2 };
  };
  const whole = gaussianOf(0, means.length, 0);
  const lower = gaussianOf(0, edge, LEAST_SPREAD * whole.spread);
  const upper = gaussianOf(edge, means.length, LEAST_SPREAD * whole.spread);
  let gain = 0;
  for (let run = 0; run < means.length; run++) {
    const first = lower.logAt(means[run]);
    const second = upper.logAt(means[run]);
    const mixture = Math.max(first, second) + Math.log1p(Math.exp(-Math.abs(first - second)));
    gain += countOf(run) * (mixture - whole.logAt(means[run]));
  }
  return 2 * gain;
}

import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { cholesky } from '../../math/linear-algebra.ts';
import { diagonalOf, invertLower, transpose } from '../../math/matrix.ts';
import { mean } from '../../math/statistics.ts';
import { across, normalized, transform } from '../../math/vector.ts';
import { type Cut, heightsOf, type Leaf } from '../../stages/divisive/leaf.ts';
import { lineAlong } from '../../stages/divisive/line.ts';
import { descendOnSphere, type Evaluation, type Stopping } from '../../stages/divisive/sphere-descent.ts';
import {
  type Search,
  sameSums,
  sumsAbove,
  sumsAlong,
  type WeightedSums,
} from '../../stages/divisive/survey.ts';

export interface RatioProblem {
  readonly leaf: Leaf;
  readonly group: Group;
  readonly bins: number;
  readonly minClusterSize: number;
}

interface BestCut extends Cut {
  /** The variances between the sides and of all projections. */
  readonly between: number;
  readonly total: number;
  /** The means of the sides. */
  readonly below: number;
  readonly above: number;
}

/** Shares of the mean variance, and of the variance between the sides. */
const RIDGE = 1e-6;
const LEAST_WITHIN = 1e-12;

/** The cut along a direction with the greatest variance between its sides. */
function* bestCut(problem: RatioProblem, direction: Float64Array): Search<BestCut | undefined> {
  const { leaf, group, bins, minClusterSize } = problem;
  const { count } = group;
  const { means, countsBefore, sumsBefore, squares, boundary } = yield* lineAlong(
    leaf,
    group,
    direction,
    bins,
  );
  const middle = sumsBefore[means.length] / count;
  let [best, between] = [0, 0];
  for (let run = 1; run < means.length; run++) {
    const size = countsBefore[run];
    if (Math.min(size, count - size) < minClusterSize) continue;
    const variance = (sumsBefore[run] - size * middle) ** 2 / (size * (count - size));
    if (variance <= between) continue;
    best = run;
    between = variance;
  }
  if (best === 0) return undefined;
  const below = sumsBefore[best] / countsBefore[best];
  const above = -sumsBefore[best] / (count - countsBefore[best]);
  return { direction, at: boundary(best), between, total: squares / count, below, above };
}

/** Climbs the logarithm of the variance ratio, with a share of the total added below to keep it finite. */
export function* ascend(
  problem: RatioProblem,
  start: Float64Array,
  stopping: Stopping,
): Search<Cut | undefined> {
  const { group } = problem;
  const { count } = group;
  function* evaluate(direction: Float64Array): Search<Evaluation & { cut?: Cut }> {
    const cut = yield* bestCut(problem, direction);
    if (!cut) return { direction, value: Infinity, gradient: new Float64Array(group.dims) };
    const { at, between, total } = cut;
    const within = Math.max(0, total - between) + total / (count - 1);
    // The gradient is a sum of the points, each weighted by its projection and by its side's mean.
    const pull = (-2 / count) * (1 / between + 1 / within);
    const slope = 2 / ((count - 1) * within);
    const weights = { kind: 'step', at, below: pull * cut.below, above: pull * cut.above, slope } as const;
    const { columns } = yield* sumsAlong(group, direction, weights);
    return { direction, value: Math.log(within / between), gradient: across(columns, direction), cut };
  }
  return (yield* descendOnSphere(start, evaluate, stopping)).cut;
}

/** The inverse of the Cholesky factor. The ridge grows if rounding has left the covariance indefinite. */
function whitening(covariance: Float64Array, dims: number): Float64Array {
  for (let ridge = RIDGE * mean(diagonalOf(covariance, dims)); ; ridge *= 10) {
    const lower = cholesky(
      covariance.map((entry, at) => (at % (dims + 1) === 0 ? entry + ridge : entry)),
      dims,
    );
    if (lower) return invertLower(lower, dims);
  }
}

/** Takes in turn the best cut for the direction and Fisher's direction for the cut, until a partition repeats. */
export function* alternate(
  problem: RatioProblem,
  start: Float64Array,
  covariance: Float64Array,
  maxIterations: number,
): Search<Cut | undefined> {
  const { group } = problem;
  const inverse = whitening(covariance, group.dims);
  const turned = transpose(inverse, group.dims);
  const seen: WeightedSums[] = [];
  let cut = yield* bestCut(problem, start);
  while (cut && seen.length < maxIterations) {
    const above = yield* sumsAbove(group, cut.direction, cut.at);
    if (seen.some((earlier) => sameSums(earlier, above))) break;
    seen.push(above);
    cut = (yield* bestCut(problem, normalized(transform(turned, transform(inverse, above.columns))))) ?? cut;
  }
  return cut;
}

/** The variance between the sides of a cut over that within them, summed directly and in f64. */
export function varianceRatio(leaf: Leaf, cut: Cut): number {
  const heights = heightsOf(leaf, cut);
  const sizes = new Float64Array(2);
  const sums = new Float64Array(2);
  for (let i = 0; i < heights.length; i++) {
    sizes[Number(heights[i] > 0)]++;
    sums[Number(heights[i] > 0)] += heights[i];
  }
  const means = sums.map((total, side) => total / (sizes[side] || 1));
  let within = 0;
  for (let i = 0; i < heights.length; i++) within += (heights[i] - means[Number(heights[i] > 0)]) ** 2;
  const between = ((sizes[0] * sizes[1]) / heights.length) * (means[1] - means[0]) ** 2;
  return between && between / Math.max(within, LEAST_WITHIN * between);
}

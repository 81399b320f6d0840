import type { Engine } from '../../../backend/engine.ts';
import { type Multiply, withSimilarities } from '../../../backend/passes/similarities.ts';
import { type PointSet, pairDistance, selectRows } from '../../../data/point-set.ts';
import { integer, number, type Resolved } from '../../../define/options.ts';
import { clamp, range, sum } from '../../../math/statistics.ts';

export const replicatorOptions = {
  threshold: number({ default: 1e-4, min: 0, max: 1, help: 'The weight above which a point is in a seed' }),
  maxStep: number({
    default: 32,
    min: 1,
    help: 'The largest exponent of a replicator step; 1 is as printed, and far slower',
  }),
  tolerance: number({
    default: 1e-6,
    min: 0,
    help: 'The dynamics stop when the weights move less than this',
  }),
  maxIterations: integer({ default: 10_000, min: 1, help: 'The most replicator steps for one seed' }),
};
export type ReplicatorOptions = Resolved<typeof replicatorOptions>;

/** A weight below this share of the largest becomes zero, for good. */
const EXTINCT = 1e-9;
/** The points of weight zero are dropped once the others are less than this share. */
const COMPACT_BELOW = 0.8;
/** Equal weights on two groups that mirror each other never move, so the start leans this much. */
const LEAN = 0.01;

/** Where the dynamics stand. */
interface Population {
  readonly rows: Uint32Array;
  readonly weights: Float64Array;
  readonly stepsLeft: number;
}

/** One replicator step, in place. Gives how far the plain step would have moved the weights. */
function replicate(weights: Float64Array, payoffs: ArrayLike<number>, maxStep: number): number {
  const { length } = weights;
  let cohesion = 0;
  let heaviest = 0;
  let best = 0;
  for (let i = 0; i < length; i++) {
    cohesion += weights[i] * payoffs[i];
    if (weights[i] > heaviest) heaviest = weights[i];
    if (payoffs[i] > best) best = payoffs[i];
  }
  // No two of the points are similar at all, so the first stands alone.
  if (cohesion === 0) {
    weights.fill(0)[0] = 1;
    return 0;
  }
  const step = clamp(cohesion / heaviest, 1, maxStep);
  const grown = new Float64Array(length);
  let total = 0;
  for (let i = 0; i < length; i++) {
    if (weights[i] > 0) grown[i] = weights[i] * Math.exp(step * Math.log(payoffs[i] / best));
    total += grown[i];
  }
  let movement = 0;
  for (let i = 0; i < length; i++) {
    movement += Math.abs(grown[i] / total - weights[i]);
    weights[i] = grown[i] / total;
  }
  return movement / step;
}

/** Zeroes the faintest weights, and counts the others. */
function cull(weights: Float64Array): number {
  const least = EXTINCT * range(weights)[1];
  let alive = 0;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] < least) weights[i] = 0;
    else alive++;
  }
  return alive;
}

/** Steps until the weights settle, or so many are zero that the rest are better taken by themselves. */
async function evolve(
  engine: Engine,
  multiply: Multiply,
  { rows, weights, stepsLeft }: Population,
  { maxStep, tolerance }: ReplicatorOptions,
): Promise<Population> {
  let [alive, left] = [rows.length, stepsLeft];
  while (left > 0 && alive >= COMPACT_BELOW * rows.length) {
    await engine.tick(0);
    const movement = replicate(weights, await multiply(weights), maxStep);
    alive = cull(weights);
    left = movement < tolerance || alive === 1 ? 0 : left - 1;
  }
  return {
    rows: rows.filter((_, i) => weights[i] > 0),
    weights: weights.filter((weight) => weight > 0),
    stepsLeft: left,
  };
}

/**
 * The tight group among `rows` that replicator dynamics settle on, under the similarity
 * exp(−distance / sigma). It is never empty. A draw between groups goes to that of row `favorite`.
 */
export async function dominantSet(
  engine: Engine,
  points: PointSet,
  { rows, favorite, sigma }: { rows: Uint32Array; favorite: number; sigma: number },
  options: ReplicatorOptions,
): Promise<Uint32Array> {
  const leaning = Float64Array.from(
    rows,
    (row) => 1 + LEAN * Math.exp(-pairDistance(points, row, favorite) / sigma),
  );
  const total = sum(leaning);
  let population: Population = {
    rows,
    weights: leaning.map((weight) => weight / total),
    stepsLeft: options.maxIterations,
  };
  while (population.stepsLeft > 0) {
    population = await withSimilarities(engine, selectRows(points, population.rows), sigma, (multiply) =>
      evolve(engine, multiply, population, options),
    );
  }
  const { weights } = population;
  const floor = Math.min(options.threshold, range(weights)[1] / 2);
  return population.rows.filter((_, i) => weights[i] > floor);
}

import type { Engine } from '../../backend/engine.ts';
import { allDistances } from '../../backend/passes/all-distances.ts';
import { kernelSum } from '../../backend/passes/kernel-sum.ts';
import { integer, number, type Resolved } from '../../data/options.ts';
import { type PointSet, pairDistance, selectRows } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import { clamp, range, sum } from '../../math/statistics.ts';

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

/** Up to this many points, a step on their stored similarities is quicker than a pass. */
const SMALL_GRAPH = 512;
/** A weight below this share of the largest becomes zero, for good. */
const EXTINCT = 1e-9;
/** The points of weight zero are dropped once the others are less than this share. */
const COMPACT_BELOW = 0.7;
/** Equal weights on two groups that mirror each other never move, so the start leans this much. */
const LEAN = 0.01;

/** Some points, and the product of their similarity matrix with a vector. Its diagonal is zero. */
interface Similarities {
  readonly rows: Uint32Array;
  times(weights: Float64Array): Promise<Float32Array> | Float64Array;
  only(members: Uint32Array): Promise<Similarities> | Similarities;
}

function stored(rows: Uint32Array, matrix: Float32Array): Similarities {
  const count = rows.length;
  return {
    rows,
    times(weights) {
      const products = new Float64Array(count);
      for (let i = 0; i < count; i++) {
        let total = 0;
        for (let j = 0; j < i; j++) {
          const similarity = matrix[i * count + j];
          total += similarity * weights[j];
          products[j] += similarity * weights[i];
        }
        products[i] = total;
      }
      return products;
    },
    only(members) {
      const size = members.length;
      const part = new Float32Array(size * size);
      for (let i = 0; i < size; i++)
        for (let j = 0; j < i; j++) part[i * size + j] = matrix[members[i] * count + members[j]];
      const kept = members.map((member) => rows[member]);
      return stored(kept, part);
    },
  };
}

async function similaritiesOf(
  engine: Engine,
  points: PointSet,
  rows: Uint32Array,
  sigma: number,
): Promise<Similarities> {
  const set = selectRows(points, rows);
  if (rows.length <= SMALL_GRAPH) {
    const matrix = await allDistances(engine, set, set);
    for (let i = 0; i < matrix.length; i++) matrix[i] = Math.exp(-matrix[i] / sigma);
    return stored(rows, matrix);
  }
  return {
    rows,
    times: (weights) => kernelSum(engine, set, { kernel: 'exponential', radius: sigma, weights }),
    only(members) {
      const kept = members.map((member) => rows[member]);
      return similaritiesOf(engine, points, kept, sigma);
    },
  };
}

function normalized(weights: Float64Array): Float64Array {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** One replicator step, and how far the plain step would have moved the weights. */
function replicate(
  weights: Float64Array,
  payoffs: ArrayLike<number>,
  maxStep: number,
): { next: Float64Array; movement: number } {
  const cohesion = sum(weights.map((weight, i) => weight * payoffs[i]));
  // No two of the points are similar at all, so the first stands alone.
  if (cohesion === 0) return { next: weights.map((_, i) => Number(i === 0)), movement: 0 };
  const step = clamp(cohesion / range(weights)[1], 1, maxStep);
  const best = range(payoffs)[1];
  const next = normalized(weights.map((weight, i) => weight * (payoffs[i] / best) ** step));
  return { next, movement: sum(next.map((weight, i) => Math.abs(weight - weights[i]))) / step };
}

/**
 * The tight group among `rows` that replicator dynamics settle on, under the similarity
 * exp(−distance / sigma). It is never empty. A draw between groups goes to that of row `favorite`.
 */
export async function dominantSet(
  engine: Engine,
  points: PointSet,
  { rows, favorite, sigma }: { rows: Uint32Array; favorite: number; sigma: number },
  { threshold, maxStep, tolerance, maxIterations }: ReplicatorOptions,
): Promise<Uint32Array> {
  let graph = await similaritiesOf(engine, points, rows, sigma);
  let weights = normalized(
    Float64Array.from(rows, (row) => 1 + LEAN * Math.exp(-pairDistance(points, row, favorite) / sigma)),
  );
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    await engine.tick(0);
    const { next, movement } = replicate(weights, await graph.times(weights), maxStep);
    const least = EXTINCT * range(next)[1];
    weights = next.map((weight) => (weight < least ? 0 : weight));
    const alive = indicesWhere(next.length, (i) => next[i] >= least);
    if (movement < tolerance || alive.length === 1) break;
    if (alive.length >= COMPACT_BELOW * next.length) continue;
    graph = await graph.only(alive);
    weights = Float64Array.from(alive, (i) => next[i]);
  }
  const floor = Math.min(threshold, range(weights)[1] / 2);
  return graph.rows.filter((_, i) => weights[i] > floor);
}

import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { sum } from '../../../math/statistics.ts';

export const KERNELS = ['umap', 'linear', 'gaussian'] as const;
export type Kernel = (typeof KERNELS)[number];

/** Turns one point's distances, nearest first, into weights of any sum, in place. */
type Weigher = (edges: Float64Array) => void;

const STEEPEST_RATE = 2 ** 20;
const MOST_ROUNDS = 32;
const TOLERANCE = 1e-6;

/** The rate at which exp(−rate × excess) sums to `target`. Newton's steps on the logarithm never overshoot. */
function fitRate(excesses: Float64Array, target: number): number {
  let rate = 0;
  for (let round = 0; round < MOST_ROUNDS && rate < STEEPEST_RATE; round++) {
    let total = 0;
    let slope = 0;
    for (let i = 0; i < excesses.length; i++) {
      const weight = Math.exp(-rate * excesses[i]);
      total += weight;
      slope += weight * excesses[i];
    }
    const error = Math.log(total / target);
    if (error < TOLERANCE) break;
    rate += (error * total) / slope;
  }
  return Math.min(rate, STEEPEST_RATE);
}

function umap(edges: Float64Array): void {
  const { length } = edges;
  const nearest = edges[0] ** 2;
  const span = edges[length - 1] ** 2 - nearest || 1;
  for (let i = 0; i < length; i++) edges[i] = (edges[i] ** 2 - nearest) / span;
  const rate = fitRate(edges, length > 5 ? Math.log2(length) : 1 + length / 2);
  for (let i = 0; i < length; i++) edges[i] = Math.exp(-rate * edges[i]);
}

function linear(edges: Float64Array): void {
  for (let i = 0; i < edges.length; i++) edges[i] = 1 / (1 + edges[i]);
}

/** One width for all the lists: the mean by which an edge is longer than its point's shortest. */
function gaussianFor({ count, distances }: Neighbors): Weigher {
  let excess = 0;
  for (let entry = 0; entry < distances.length; entry++)
    excess += distances[entry] - distances[entry - (entry % count)];
  const width = excess / distances.length || 1;
  return (edges) => {
    const [nearest] = edges;
    for (let i = 0; i < count; i++) edges[i] = Math.exp(-(((edges[i] - nearest) / width) ** 2));
  };
}

/** Gives the function that writes the weights of one list, which sum to 1, at its place in `weights`. */
export function listWeigher(kernel: Kernel, lists: Neighbors, weights: Float32Array): (row: number) => void {
  const { count, distances } = lists;
  const weigh = kernel === 'gaussian' ? gaussianFor(lists) : { umap, linear }[kernel];
  const edges = new Float64Array(count);
  return (row) => {
    for (let i = 0; i < count; i++) edges[i] = distances[row * count + i];
    // A copy of an inner point follows it alone, so that copies share a label.
    if (edges[0] === 0) edges.fill(0).fill(1, 0, 1);
    else weigh(edges);
    const total = sum(edges);
    for (let i = 0; i < count; i++) weights[row * count + i] = edges[i] / total;
  };
}

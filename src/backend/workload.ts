// The words in which a function says what it will do. The figures are rough, and the same for every
// machine: `choice.ts` corrects them by what calls turn out to take.

import { MAX_TREE_DIMS, prefersTree } from './tree/layout.ts';

export interface Shape {
  readonly count: number;
  readonly dims: number;
}

/** A part of a call. Times are nanoseconds of one CPU thread. */
export interface Work {
  /** Steps that stay on the calling thread, whichever the backend. */
  readonly host?: number;
  /** The passes, as the device does them. */
  readonly kernels?: number;
  /** The same passes on the CPU, if it has a shortcut. */
  readonly shortcut?: number;
  /** Words that cross to or from the device, beside the points and one for each. */
  readonly words?: number;
  readonly waits?: number;
}

/** All that the choice of a backend goes by. */
export interface Workload extends Shape {
  /** Calls of one name and as many columns share their kernels, and what is learnt of their times. */
  readonly name: string;
  readonly parts: readonly Work[];
  /** The points are in a GPUBuffer, and the function can work on them there. */
  readonly isOnDevice?: boolean;
  /** Its time must not count, as when `parts` tells only of a source's first chunk. */
  readonly isUntimed?: boolean;
}

interface ListOptions {
  readonly neighbors?: number;
  readonly approximate?: boolean;
}

/** What quantised vectors leave of a pair's time. */
const QUANTIZED = 0.3;

const pairTime = (dims: number): number => 0.1 * (dims + 4);

/** At most `size` of the points. */
export function sampled({ count, dims }: Shape, size = count): Shape {
  return { count: Math.min(count, size), dims };
}

/** So many nanoseconds for each point, on the calling thread. */
export function hostSteps({ count }: Shape, each: number): Work {
  return { host: count * each };
}

/** In each round, every point meets so many points, centres or axes, and the host waits for the outcome. */
export function meetings({ count, dims }: Shape, others = count, rounds = 1): Work {
  return { kernels: rounds * count * others * pairTime(dims), waits: rounds };
}

/** Searches in which each query reaches about so many points: through the tree, or else by meeting all. */
export function walks({ count, dims }: Shape, reach = 16, rounds = 1, queries = count): Work {
  const isTree = prefersTree(count, dims);
  const inTree = isTree ? (400 + 55 * reach) * 2 ** (dims / 3 - 1) : Infinity;
  const kernels = rounds * queries * Math.min(inTree, count * pairTime(dims));
  // The device builds the tree only of up to four columns.
  return { host: isTree && dims > 4 ? 300 * count : 0, kernels, waits: rounds };
}

/** A search for nearest neighbours, whose lists stay on the backend. */
export function nearest(
  points: Shape,
  { neighbors = 16, approximate }: ListOptions,
  queries = points.count,
): Work {
  const exact = walks(points, neighbors, 1, queries);
  if (points.dims <= MAX_TREE_DIMS) return exact;
  const shortcut = QUANTIZED * (exact.kernels as number);
  const descent = approximate ? 240 * queries * neighbors * pairTime(points.dims) : Infinity;
  return descent < shortcut ? { kernels: 2 * descent, shortcut: descent, waits: 12 } : { ...exact, shortcut };
}

/** The same, with the lists read back. */
export function lists(points: Shape, options: ListOptions, queries = points.count): Work {
  return { ...nearest(points, options, queries), words: 2 * queries * (options.neighbors ?? 16) };
}

/** The density at each point, by its neighbours or by a sum over a few hundred. */
export function densities(points: Shape, options: ListOptions & { readonly density?: string } = {}): Work {
  const { density, neighbors = 64, approximate } = options;
  return density === 'knn' ? nearest(points, { neighbors, approximate }) : walks(points, 100, 2);
}

/** The components of the points that lie within a radius. Up to three columns, the CPU has a grid. */
export function radiusLinks(points: Shape): Work {
  return points.dims > 3 ? walks(points, 8, 2) : { ...walks(points, 8), shortcut: 300 * points.count };
}

/** Runs of k-means, of some twenty rounds each. */
export function lloydRuns({ count, dims }: Shape, k = 10, runs = 1): Work {
  const time = (share: number): number => 20 * runs * count * (10 + share * k * pairTime(dims));
  return { kernels: time(1), shortcut: time(QUANTIZED), waits: 4 * runs };
}

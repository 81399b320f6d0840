import { prefersTree } from './tree/layout.ts';

/** The shape of a call's work: all that the choice of a backend goes by. */
export interface Workload {
  readonly count: number;
  readonly dims: number;
  /** Whether each point meets only a few centres or axes, and never the other points. */
  readonly linear?: boolean;
  /** The points are in a GPUBuffer, and the function can work on them there. */
  readonly isOnDevice?: boolean;
}

/** Below these, a few CPU threads are done in about the time that a device takes to start. */
const LEAST_LINEAR_VALUES = 3e6;
const LEAST_TREE_VALUES = 3e5;
const LEAST_DENSE_PRODUCTS = 4e9;

/** For a hardware adapter. This is a model, which docs/performance.md explains, and not a measurement. */
export function repaysGpu({ count, dims, linear }: Workload): boolean {
  if (linear) return count * dims >= LEAST_LINEAR_VALUES;
  return prefersTree(count, dims)
    ? count * dims >= LEAST_TREE_VALUES
    : count * count * dims >= LEAST_DENSE_PRODUCTS;
}

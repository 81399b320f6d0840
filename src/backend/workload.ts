import { prefersTree } from './layout.ts';

/** The shape of a call's points: all that the choice of a backend goes by. */
export interface Workload {
  readonly count: number;
  readonly dims: number;
}

/** Below these the CPU is done in about the time that a device takes to start. */
const LEAST_TREE_POINTS = 50_000;
const LEAST_DENSE_PRODUCTS = 2e9;

/** docs/performance.md has the measurements behind this. */
export function gpuIsFaster({ count, dims }: Workload, software: boolean): boolean {
  if (software) return false;
  return prefersTree(count, dims)
    ? count * dims >= 3 * LEAST_TREE_POINTS
    : count * count * dims >= LEAST_DENSE_PRODUCTS;
}

import type { PointShape } from '../../../data/point-set.ts';
import { range } from '../../../math/statistics.ts';
import type { Column } from '../../columns/column.ts';
import { Keys } from '../../keys.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';

export interface Sphere {
  readonly middle: Float64Array;
  readonly radius: number;
}

/** What the runs of a batch have in common. */
export interface LloydRules {
  /** How many adjacent columns a run sees. */
  readonly dims: number;
  readonly weights?: Float64Array;
  /** Centres are put back on this after every update. */
  readonly sphere?: Sphere;
  /**
   * From the second iteration on, a point's own cell of n points costs n / (n − 1) times the squared
   * distance, another n / (n + 1) times, and an empty one is closed. Not with `weights`.
   */
  readonly hartigan?: boolean;
  /** Ends a run, with no last assignment, after an iteration in which a cell had no weight. */
  readonly stopWhenEmpty?: boolean;
  /** A run's tolerance is then a share of the mean variance of its columns. */
  readonly relative?: boolean;
}

export interface LloydRun {
  readonly centers: Float32Array;
  readonly firstColumn: number;
  /** Zero only assigns. */
  readonly maxIterations: number;
  /** The run ends when the squared shifts of its centres sum to less, or no point changes cell. */
  readonly tolerance: number;
}

export interface LloydResult {
  /** The nearest of `centers`; the lowest of equals. */
  readonly labels: Int32Array;
  readonly centers: Float32Array;
  readonly iterations: number;
}

/** What a cell holds. The last two are also the lanes that shaders/lloyd/tally.wgsl marks. */
export const CELL = { empty: 0, weightless: 1, weighty: 2 };

/** A result whose labels may be on the device, with what the host needs to know of them. */
export interface LloydTally extends Omit<LloydResult, 'labels'> {
  readonly labels: Column<Int32Array>;
  /** A value of `CELL` for each centre. */
  readonly cells: Uint8Array;
  /** The weighted sum of squared distances to the centres. */
  readonly inertia: number;
}

/** Their unit is what kernels divide the coordinates of the points and centres by. */
export function commonKeys(points: PointShape, runs: readonly LloydRun[]): Keys {
  const extent = runs.reduce((most, { centers }) => {
    const [low, high] = range(centers);
    return Math.max(most, -low, high);
  }, 0);
  return new Keys(points, { ...points, extent });
}

/**
 * Weights of at most 1, so that their products fit an f32, and zeros to the end of the last block. They
 * are in the order of `rows`, if given.
 */
export function blockWeights(count: number, weights?: Float64Array, rows?: Uint32Array): Float32Array {
  const padded = new Float32Array(blockCount(count) * BLOCK);
  if (!weights) return padded.fill(1, 0, count);
  const [, largest] = range(weights);
  for (let position = 0; position < count; position++) {
    const weight = weights[rows ? rows[position] : position];
    // A weight above zero stays a normal f32.
    padded[position] = weight && Math.max(weight / largest, 1e-30);
  }
  return padded;
}

export function sphereMiddle({ dims, sphere }: LloydRules): Float32Array {
  return sphere ? Float32Array.from(sphere.middle) : new Float32Array(dims);
}

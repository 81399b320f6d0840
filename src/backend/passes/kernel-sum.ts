import wgsl from '../../../shaders/kernel-sum.wgsl?raw';
import wasm from '../../../wasm/kernel-sum/kernel-sum.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { asFloats, floatToBits, LARGEST_FLOAT } from '../../math/float.ts';
import { range, sum } from '../../math/statistics.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { otherSet, type Queries, resultRows, searchByRows } from '../search/by-rows.ts';
import type { Search } from '../search/plan.ts';

/** Each as a function of u = distance / radius, with its value of KERNEL in the shader. */
const KERNELS = {
  /** 1 if u < 1. */
  closer: 0,
  /** 1 if u ≤ 1. */
  within: 0,
  /** exp(−u²). */
  gaussian: 1,
  /** exp(−u). */
  exponential: 2,
  /** max(0, 1 − u). */
  cone: 3,
  /** 1 / (1 + u). */
  reciprocal: 4,
  /** u. */
  distance: 5,
};

export interface KernelSum {
  readonly kernel: keyof typeof KERNELS;
  /** One for all queries, or one for each query's row. */
  readonly radius: number | ArrayLike<number>;
  /** One for each reference; none is negative. */
  readonly weights?: ArrayLike<number>;
  readonly queries?: Queries;
  /** A sum that reaches this may be cut short anywhere above it. */
  readonly enough?: number;
  /** The kernel is so wide that no pair is negligible, and a tree would be built in vain. */
  readonly wide?: boolean;
}

/** All that pruning leaves out of a sum is at most this share of it: half of f32's rounding error. */
const PRUNING_ERROR = 2 ** -25;

/** Each squaring doubles a term's rounding error, so a ladder is short. */
export const LADDER_RUNGS = 4;

/** The search among `count` references. Its state is the sums over `weightUnit`, as are its `weights`. */
export function summing(
  keys: Keys,
  count: number,
  request: KernelSum,
  rungs = 1,
): Search & { readonly weightUnit: number; readonly weights?: Float32Array } {
  const { kernel, radius, enough = Infinity } = request;
  const counts = KERNELS[kernel] === KERNELS.within;
  const forShader = (value: number): number =>
    counts ? keys.limit(value, kernel === 'within') : keys.divisor(value);
  const radii =
    typeof radius === 'number' ? floatToBits(forShader(radius)) : Float32Array.from(radius, forShader);
  // A power of two, so that whole weights still add up exactly.
  const weightUnit = request.weights ? 2 ** Math.ceil(Math.log2(range(request.weights)[1] || 1)) : 1;
  const weights = request.weights && Float32Array.from(request.weights, (weight) => weight / weightUnit);
  const negligible = counts ? 0 : PRUNING_ERROR / ((weights ? sum(weights) : count) || 1);
  return {
    keep: {
      label: 'kernelSum',
      wgsl,
      wasm,
      settings: { negligible, enough: Math.min(enough / weightUnit, LARGEST_FLOAT) },
      // A count compares keys, so one kernel serves every metric with the same fold.
      constants: {
        KERNEL: KERNELS[kernel],
        WEIGHTED: Boolean(weights),
        RUNGS: rungs,
        ...(counts && { CURVE: 0 }),
      },
      sharesWalks: true,
      denseOnly: request.wide || kernel === 'reciprocal' || kernel === 'distance',
    },
    given: [radii],
    tags: weights && [weights],
    summaries: weights && [['sum', weights]],
    stateWords: rungs,
    weightUnit,
    weights,
  };
}

async function sumRungs(
  engine: Engine,
  references: PointSet,
  request: KernelSum,
  rungs: number,
): Promise<Float32Array[]> {
  const { queries } = request;
  const { weightUnit, ...job } = summing(
    new Keys(references, otherSet(queries)),
    references.count,
    request,
    rungs,
  );
  const sums = Array.from({ length: rungs }, () => new Float32Array(resultRows(references, queries)));
  await searchByRows(engine, {
    ...job,
    references,
    queries,
    collect(states, rows) {
      const floats = asFloats(states);
      sums.forEach((column, rung) => {
        for (let i = 0; i < rows.length; i++) column[rows[i]] = floats[i * rungs + rung] * weightUnit;
      });
    },
  });
  return sums;
}

/** Σ weight × kernel(distance / radius) over the references, for each query. Counts are exact up to 2²⁴. */
export async function kernelSum(
  engine: Engine,
  references: PointSet,
  request: KernelSum,
): Promise<Float32Array> {
  return (await sumRungs(engine, references, request, 1))[0];
}

/** The Gaussian sums at LADDER_RUNGS radii, each 1/√2 of the one before, for one exponential a pair. */
export function gaussianLadder(
  engine: Engine,
  references: PointSet,
  request: Pick<KernelSum, 'radius' | 'weights'>,
): Promise<Float32Array[]> {
  return sumRungs(engine, references, { ...request, kernel: 'gaussian' }, LADDER_RUNGS);
}

// The ways in which the CPU finds each point's centre, and the memory that each needs.

import type { PointSet } from '../../../data/point-set.ts';
import { scaled } from '../../../math/float.ts';
import type { CpuSession } from '../../cpu/session.ts';
import type { WasmCall } from '../../cpu/worker-pool.ts';
import { BLOCK, blockCount, layOut } from '../../tree/layout.ts';
import { boxSums, labelsByRow } from './boxes.ts';
import { ballAround } from './grid.ts';
import { blockWeights, type LloydRules, type LloydRun } from './problem.ts';

/** How one run labels and sums its points. The names are those of functions in wasm/lloyd/lloyd.ts. */
interface Search {
  /** The address of the run's first column. */
  readonly data: number;
  readonly assign: string;
  readonly sum: string;
  /** The points in a slice of `assign`. */
  readonly step: number;
  readonly groupSize: number;
  setUp(thread: number): WasmCall[];
}

/** The points of a pass in WebAssembly memory. */
export interface Searcher {
  readonly weights: number;
  /** Allocates for one run. */
  start(run: LloydRun): Search;
  readLabels(labels: Uint32Array): Int32Array;
}

/** Multiply-adds in a slice, were none skipped. */
const SLICE_PRODUCTS = 2 ** 24;
const MOST_SLICE_POINTS = 2 ** 14;
/** A group of centres is worth a bound of its own from this many columns, summed over its blocks. */
const GROUP_COLUMNS = 16;
/** The lower bounds may take this many words, or as many as the points do. */
const BOUND_WORDS = 2 ** 24;
/** Points that are listed by group together; their quantised vectors should stay in the cache. */
const BATCH_POINTS = 256;
/** Quantising pays from so many points and so many centres, summed over the iterations. */
const QUANTIZING = { leastPoints: 1024, leastCenters: 32, mostDims: 2 ** 14 };
/** Nothing is quantised if the arrays for the points would then near WebAssembly's 2³⁰ words. */
const MOST_WORDS = 0.75 * 2 ** 30;
/** The tree is descended to boxes of this many points. */
export const BOX_POINTS = 32;
/** A thread may still have those of an earlier run. */
const NOT_QUANTIZED: WasmCall = ['setQuantized', 0, 0, 0, 0, 0];

function suitsQuantizing(
  count: number,
  { centers, maxIterations }: LloydRun,
  { dims, hartigan }: LloydRules,
): boolean {
  const met = (centers.length / dims) * (maxIterations + 1);
  return (
    !hartigan &&
    count >= QUANTIZING.leastPoints &&
    met >= QUANTIZING.leastCenters &&
    dims <= QUANTIZING.mostDims
  );
}

/** By bounds that each point keeps, which quantised vectors renew if there is enough work. */
export function rowSearcher(cpu: CpuSession, points: PointSet, rules: LloydRules, unit: number): Searcher {
  const { count } = points;
  const { dims } = rules;
  const rows = cpu.upload(scaled(points.data, 1 / unit));

  function start(run: LloydRun): Search {
    const blocks = blockCount(run.centers.length / dims);
    const mostGroups = Math.max(4, dims, Math.floor(BOUND_WORDS / count));
    const groupBlocks = Math.ceil(Math.max(GROUP_COLUMNS / dims, blocks / mostGroups));
    const groups = Math.ceil(blocks / groupBlocks);
    const bounds: WasmCall = [
      'setBounds',
      cpu.reserve(count),
      cpu.reserve(count * 4 * Math.ceil(groups / 4)),
    ];
    const step = Math.min(MOST_SLICE_POINTS, Math.ceil(SLICE_PRODUCTS / run.centers.length));
    const search = { data: rows + 4 * run.firstColumn, sum: 'sumRows', groupSize: groupBlocks * BLOCK };
    const words = 3 + 2 * Math.ceil(dims / 4);
    const fits = count * (points.dims + groups + words) <= MOST_WORDS;
    const ball =
      fits && suitsQuantizing(count, run, rules) && ballAround(points, run.firstColumn, dims, unit);
    if (!ball) return { ...search, step, assign: 'assignRows', setUp: () => [bounds, NOT_QUANTIZED] };
    const grid = [cpu.upload(ball.origin), ball.radius];
    const quantized = [cpu.reserve(count * words), words, cpu.allocate(blocks * BLOCK * words)];
    const lists = Array.from({ length: cpu.threads }, () =>
      cpu.allocate(16 + (5 + groups) * (BATCH_POINTS + 5)),
    );
    return {
      ...search,
      step: BATCH_POINTS * Math.ceil(step / BATCH_POINTS),
      assign: 'assignQuantized',
      setUp: (thread) => [
        bounds,
        ['setQuantized', ...grid, ...quantized],
        ['setLists', lists[thread], BATCH_POINTS],
      ],
    };
  }

  return {
    weights: rules.weights ? cpu.upload(blockWeights(count, rules.weights)) : 0,
    start,
    readLabels: (labels) => new Int32Array(labels.slice().buffer),
  };
}

/** By the boxes of the k-d tree. */
export async function boxSearcher(
  cpu: CpuSession,
  points: PointSet,
  rules: LloydRules,
  unit: number,
): Promise<Searcher> {
  const layout = await layOut(cpu, points, unit, true);
  const weights = rules.weights && blockWeights(points.count, rules.weights, layout.rows);
  const data = cpu.upload(layout.blocks);
  const nodes = cpu.upload(layout.nodes as Uint32Array);
  const sums = cpu.upload(new Uint32Array(boxSums(layout, BOX_POINTS, weights).buffer));
  const boxCount = Math.ceil(points.count / BOX_POINTS);
  const step = MOST_SLICE_POINTS;

  function start({ centers }: LloydRun): Search {
    const k = centers.length / rules.dims;
    const owners = cpu.reserve(boxCount);
    cpu.words(owners, boxCount).fill(-1);
    const stackWords = (2 + Math.log2(step / BOX_POINTS)) * k + BLOCK;
    const stacks = Array.from({ length: cpu.threads }, () => cpu.reserve(stackWords));
    return {
      data,
      assign: 'assignBoxes',
      sum: 'sumBoxes',
      step,
      groupSize: blockCount(k) * BLOCK,
      setUp: (thread) => [NOT_QUANTIZED, ['setBoxes', nodes, BOX_POINTS, step, owners, sums, stacks[thread]]],
    };
  }

  return {
    weights: weights ? cpu.upload(weights) : 0,
    start,
    readLabels: (labels) => labelsByRow(labels, layout),
  };
}

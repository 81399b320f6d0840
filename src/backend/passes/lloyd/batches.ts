import type { DeviceArray } from '../../gpu/device-array.ts';
import { BINDABLE_ROWS, type GpuSession } from '../../gpu/session.ts';
import type { WeightedIndex } from './weigh.ts';

/** A run of positions that fits a binding. */
export interface WeightedChunk {
  readonly start: number;
  readonly count: number;
  readonly blocks: DeviceArray;
  readonly weights: DeviceArray;
}

/** Chunks leave room for arrays of this many words a point beside the points themselves. */
const SIDE_WORDS = 4;

/** Their size is a power of two, so each lies in one part of any column that is no wider than the points. */
export function weightedChunks(gpu: GpuSession, { points, blocks, weights }: WeightedIndex): WeightedChunk[] {
  const fitting = gpu.maxBindingBytes / (4 * Math.max(points.dims, SIDE_WORDS));
  const size = Math.max(BINDABLE_ROWS, 2 ** Math.floor(Math.log2(fitting)));
  return Array.from({ length: Math.ceil(points.count / size) }, (_, at) => ({
    start: at * size,
    count: Math.min(size, points.count - at * size),
    blocks: gpu.rowsFrom(blocks, at * size),
    weights: gpu.rowsFrom(weights, at * size),
  }));
}

/**
 * Gives `work` as many runs at a time as fit a binding, at `runWords` each. Its `progress` maps a
 * share of the batch to a share of the pass.
 */
export async function inBatches<Run, Result>(
  gpu: GpuSession,
  runs: readonly Run[],
  runWords: number,
  work: (batch: readonly Run[], progress: (done: number) => number) => Promise<Result[]>,
): Promise<Result[]> {
  const size = Math.max(1, Math.floor(gpu.maxBindingBytes / 4 / runWords));
  const results: Result[][] = [];
  for (let first = 0; first < runs.length; first += size) {
    const batch = runs.slice(first, first + size);
    results.push(await work(batch, (done) => (first + done * batch.length) / runs.length));
  }
  return results.flat(1) as Result[];
}

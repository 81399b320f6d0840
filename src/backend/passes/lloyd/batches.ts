import type { PointSet } from '../../../data/point-set.ts';
import { type Chunk, residentChunks } from '../../gpu/chunks.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { blockRange, type Layout, layOut } from '../../tree/layout.ts';
import { blockWeights } from './problem.ts';

export interface WeightedChunk extends Chunk {
  readonly weights: DeviceArray;
}

/** The points on the device in row order, divided by `unit`, with their weights. */
export async function weightedChunks(
  gpu: GpuSession,
  points: PointSet,
  unit: number,
  weights?: Float64Array,
): Promise<WeightedChunk[]> {
  return withWeights(gpu, await layOut(gpu.cpu, points, unit, false), blockWeights(points.count, weights));
}

/** A layout on the device, with weights in its order. */
export function withWeights(gpu: GpuSession, layout: Layout, weights: Float32Array): WeightedChunk[] {
  return residentChunks(gpu, layout).map((chunk) => ({
    ...chunk,
    weights: gpu.upload(blockRange(weights, 1, chunk)),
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

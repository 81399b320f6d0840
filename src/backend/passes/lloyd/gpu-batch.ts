// The arrays of a batch of runs on the device.

import { floatToBits, LARGEST_FLOAT } from '../../../math/float.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount, nodeQuads } from '../../tree/layout.ts';
import type { Setting } from './gpu-setting.ts';
import { type LloydRun, sphereMiddle } from './problem.ts';

// As in shaders/lloyd/common.wgsl.
export const RUNNING = 0;
const LAST = 1;
export const DONE = 2;
export const RUN_WORDS = 7;

function uploadRuns(
  gpu: GpuSession,
  { rules, unit, capacity, tableWords, partialWords }: Setting,
  runs: readonly LloydRun[],
) {
  const { dims } = rules;
  const table = new Float32Array(runs.length * tableWords);
  const states = runs.flatMap(({ centers, firstColumn, maxIterations, tolerance }, member) => {
    centers.forEach((value, at) => {
      table[member * tableWords + Math.floor(at / dims) * 4 * nodeQuads(dims) + (at % dims)] = value / unit;
    });
    const limits = [
      Math.min(maxIterations, 2 ** 31),
      floatToBits(Math.min(rules.relative ? tolerance : tolerance / unit / unit, LARGEST_FLOAT)),
    ];
    // Labels start at zero, so the first iteration is marked as having moved points.
    return [maxIterations > 0 ? RUNNING : LAST, 0, 1, centers.length / dims, firstColumn, ...limits];
  });
  return {
    runs: gpu.upload(Uint32Array.from(states)),
    centers: gpu.upload(table),
    middle: gpu.upload(sphereMiddle(rules)),
    cells: gpu.allocate(2 * runs.length * capacity),
    totals: gpu.allocate(table.length),
    partials: gpu.allocate(runs.length * partialWords),
  };
}

/** What the runs share, and for each chunk all that the kernels bind. */
export function placeRuns(gpu: GpuSession, setting: Setting, runs: readonly LloydRun[]) {
  const { rules, stride, spread, capacity, segmentBlocks, boxBlocks, listWords } = setting;
  const { dims, stopWhenEmpty = false, relative = false, sphere } = rules;
  const runCount = runs.length;
  const shared = uploadRuns(gpu, setting, runs);
  const sizes = { runCount, capacity, dims, stride, segmentBlocks, boxBlocks, listWords };
  const fields = { ...sizes, stopWhenEmpty, relative, radius: sphere?.radius ?? 0 };
  const parts = setting.chunks.map(({ start, count, ...arrays }) => {
    const size = blockCount(count);
    const chunk = { start, count, blockCount: size, segmentCount: Math.ceil(size / segmentBlocks) };
    return {
      ...shared,
      ...arrays,
      spread,
      batch: { ...fields, ...chunk, first: 0, end: 0, phase: RUNNING, spacing: 1 },
      labels: gpu.allocate(runCount * size * BLOCK),
      lists: gpu.allocate(runCount * Math.ceil(size / boxBlocks) * listWords),
    };
  });
  return { shared, parts };
}

export type Part = ReturnType<typeof placeRuns>['parts'][number];

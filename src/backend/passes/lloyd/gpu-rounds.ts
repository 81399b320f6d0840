// The dispatches of Lloyd's iteration. None of them is waited for.

import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, nodeQuads } from '../../tree/layout.ts';
import { DONE, type Part, RUNNING } from './gpu-batch.ts';
import { BUNDLE, type Setting } from './gpu-setting.ts';

/** About how many centres a box lists. */
const USUALLY_LISTED = 4;
/** Room for the estimate to be wrong, beyond that every centre is met. */
const WORST_CASE = 4;

/** What a block of one run costs in an iteration: to assign, to assign at worst, and to sum. */
export function blockCosts({ rules: { dims }, capacity, listWords }: Setting) {
  const meeting = (centers: number): number => BLOCK * (dims + 2) + 2 * centers * dims;
  const met = listWords > 0 ? Math.min(capacity, USUALLY_LISTED + capacity / BLOCK) : capacity;
  return { assign: meeting(met), worst: WORST_CASE * meeting(capacity), sum: 2 * BLOCK * (dims + 2) };
}

/** Adds a chunk's partial sums to the totals, for the runs in that phase. */
function queueSums(gpu: GpuSession, { kernels, tableWords }: Setting, part: Part, phase: number): void {
  const { batch } = part;
  for (let spacing = 1, bundles = Infinity; bundles > 1; spacing *= BUNDLE) {
    bundles = Math.ceil(batch.segmentCount / spacing / BUNDLE);
    const level = { ...part, batch: { ...batch, phase, spacing } };
    gpu.dispatch(kernels.reduce, level, (batch.runCount * bundles * tableWords) / 4);
  }
}

/** One iteration. `open` is the share of the runs that may not be done yet. */
export async function queueRound(
  gpu: GpuSession,
  setting: Setting,
  parts: readonly Part[],
  open: number,
  done: () => number,
): Promise<void> {
  const { kernels, capacity, boxBlocks } = setting;
  const { runCount, dims } = parts[0].batch;
  const costs = blockCosts(setting);
  gpu.clear(parts[0].totals);
  for (const part of parts) {
    const { blockCount, segmentCount } = part.batch;
    const count = runCount * blockCount;
    const listOf = (slot: number): number =>
      Math.floor(slot / blockCount) * Math.ceil(blockCount / boxBlocks) +
      Math.floor((slot % blockCount) / boxBlocks);
    await gpu.pace({ count, cost: open * costs.assign, worstCost: costs.worst, done }, (first, end) => {
      const range = { ...part, batch: { ...part.batch, first, end } };
      if (kernels.narrow) gpu.dispatch(kernels.narrow, range, listOf(end - 1) - listOf(first) + 1);
      gpu.dispatch(kernels.assign, range, end - first);
    });
    await gpu.pace({ count: 1, cost: open * count * costs.sum, done }, () => {
      gpu.clear(part.partials);
      gpu.dispatch(kernels.accumulate, part, runCount * segmentCount * nodeQuads(dims));
      queueSums(gpu, setting, part, RUNNING);
    });
  }
  gpu.dispatch(kernels.update, parts[0], runCount * capacity);
  gpu.dispatch(kernels.judge, parts[0], runCount);
}

/** Leaves in the totals what shaders/lloyd/tally.wgsl finds for the runs that are done. */
export async function queueTally(
  gpu: GpuSession,
  setting: Setting,
  parts: readonly Part[],
  done: () => number,
): Promise<void> {
  const cost = setting.segmentBlocks * blockCosts(setting).sum;
  gpu.clear(parts[0].totals);
  for (const part of parts) {
    const { batch } = part;
    gpu.clear(part.partials);
    await gpu.pace({ count: batch.runCount * batch.segmentCount, cost, done }, (first, end) =>
      gpu.dispatch(setting.kernels.tally, { ...part, batch: { ...batch, first, end } }, end - first),
    );
    queueSums(gpu, setting, part, DONE);
  }
}

import type { PointSet } from '../../../data/point-set.ts';
import { range } from '../../../math/statistics.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { blockRange, residentChunks } from '../../gpu/chunks.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { Keys } from '../../keys.ts';
import { BLOCK, blockCount, type Layout, layOut } from '../../tree/layout.ts';

/** A run of rows that a pass over all points takes at one time. */
export interface Batch<Blocks> {
  readonly start: number;
  readonly count: number;
  readonly blockCount: number;
  /** Its points are those of `blocks` from `firstBlock` on. */
  readonly blocks: Blocks;
  readonly firstBlock: number;
}

/** What a pass spends on each point. */
export interface Expense {
  readonly products: number;
  /** In its widest array. */
  readonly words: number;
}

/** Few enough to stay in the cache, and for a sum in f32 to keep its digits. */
export const CPU_BATCH = 256;
const PRODUCTS_A_SUBMIT = 2 ** 30;
const LARGEST_BATCH_BYTES = 2 ** 25;

/** The power of two that kernels see the coordinates divided by, so that their squares fit an f32. */
export function unitOf(points: PointSet): number {
  return new Keys({ ...points, metric: 'euclidean' }).unit;
}

function inRowOrder(cpu: CpuSession, points: PointSet): Promise<Layout> {
  return layOut(cpu, points, unitOf(points), false);
}

/** Points in a batch. It does not follow the clock, since it decides the order of sums. */
export function gpuBatchSize(gpu: GpuSession, count: number, { products, words }: Expense): number {
  const fitting = Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / (4 * words);
  const size = 2 ** Math.floor(Math.log2(Math.min(fitting, PRODUCTS_A_SUBMIT / products)));
  return Math.min(Math.max(BLOCK, size), blockCount(count) * BLOCK);
}

export async function eachGpuBatch(
  gpu: GpuSession,
  points: PointSet,
  size: number,
  visit: (batch: Batch<DeviceArray>) => Promise<void>,
): Promise<void> {
  for (const chunk of residentChunks(gpu, await inRowOrder(gpu.cpu, points))) {
    for (let offset = 0; offset < chunk.count; offset += size) {
      const start = chunk.start + offset;
      const count = Math.min(size, chunk.count - offset);
      const { blocks } = chunk;
      await visit({ start, count, blockCount: blockCount(count), blocks, firstBlock: offset / BLOCK });
      await gpu.progress.tick((start + count) / points.count);
    }
  }
}

/** Only the batch is in WebAssembly's memory, never all points. */
export async function eachCpuBatch(
  cpu: CpuSession,
  points: PointSet,
  visit: (batch: Batch<number>) => void,
): Promise<void> {
  const layout = await inRowOrder(cpu, points);
  const blocks = cpu.allocate(CPU_BATCH * points.dims);
  for (let start = 0; start < points.count; start += CPU_BATCH) {
    const count = Math.min(CPU_BATCH, points.count - start);
    const values = blockRange(layout.blocks, points.dims, { start, count });
    cpu.floats(blocks, values.length).set(values);
    visit({ start, count, blockCount: blockCount(count), blocks, firstBlock: 0 });
    if (start % (4 * CPU_BATCH) === 0) await cpu.progress.tick((start + count) / points.count);
  }
}

/** Copies a batch's values, in blocks of `width` columns, to their rows. */
export function copyToRows(
  blocks: Float32Array,
  width: number,
  { start, count }: Batch<unknown>,
  rows: Float32Array,
  factor = 1,
): void {
  for (let i = 0; i < count; i++) {
    const from = (i >> 3) * width * BLOCK + (i & 7);
    const to = (start + i) * width;
    for (let column = 0; column < width; column++) rows[to + column] = blocks[from + column * BLOCK] * factor;
  }
}

/** The words that `packAxes` gives one matrix. */
export function packedWords(dims: number, width: number): number {
  return blockCount(width) * BLOCK * dims;
}

/** Matrices of `width` axes each, laid out as points are: in groups of eight, column by column. */
export function packAxes(axes: ArrayLike<number>, dims: number, width: number, factor = 1): Float32Array {
  const words = packedWords(dims, width);
  const packed = new Float32Array((axes.length / (dims * width)) * words);
  for (let row = 0; row < axes.length / dims; row++) {
    const axis = row % width;
    const to = Math.floor(row / width) * words + (axis >> 3) * dims * BLOCK + (axis & 7);
    for (let column = 0; column < dims; column++)
      packed[to + column * BLOCK] = axes[row * dims + column] * factor;
  }
  return packed;
}

/** What weights are divided by for the kernels, so that an f32 holds them and their sums. */
export function heaviestOf(weights?: ArrayLike<number>): number {
  return (weights && range(weights)[1]) || 1;
}

import type { PointSet } from '../../../data/point-set.ts';
import { clamp, range } from '../../../math/statistics.ts';
import type { Column } from '../../columns/column.ts';
import type { CpuSession } from '../../cpu/session.ts';
import type { Engine } from '../../engine.ts';
import type { DeviceArray } from '../../gpu/device-array.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { Keys } from '../../keys.ts';
import { BLOCK, blockCount, blockRange, layOut } from '../../tree/layout.ts';
import { indexPoints } from '../../tree/point-index.ts';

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
/** The most points of one f32 sum on the device. Batches are cut between such segments. */
export const SEGMENT = 512;
/** Where points are dear, a segment is shorter, so that it stays below this. */
const SEGMENT_PRODUCTS = 2 ** 30;
/** These kernels work in register tiles, and use each word that they load about so often. */
export const PRODUCTS_A_WORD = 4;
const LARGEST_BATCH_BYTES = 2 ** 25;

/** Keys whose unit lets the squares of the coordinates fit an f32, whatever the points' metric. */
export function squareKeys(points: PointSet, others = points): Keys {
  return new Keys({ ...points, metric: 'euclidean' }, others);
}

/** The power of two that kernels see the coordinates divided by. */
export function unitOf(points: PointSet): number {
  return squareKeys(points).unit;
}

/** The points in row order, in blocks, and divided by `unitOf`. */
export async function placeBlocks(engine: Engine, points: PointSet): Promise<Column> {
  return (await indexPoints(engine, points, false, squareKeys(points))).blocks;
}

function powerOfTwoBelow(value: number): number {
  return 2 ** Math.floor(Math.log2(value));
}

/** The points that a batch's arrays must have room for. */
export function batchRoom(gpu: GpuSession, count: number, { words }: Expense): number {
  const fitting = Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / (4 * words);
  return clamp(powerOfTwoBelow(fitting), BLOCK, blockCount(count) * BLOCK);
}

/** `gpu.pace` over the first `total` points of a column of blocks. Then makes the batches' late reads. */
export async function paceBlocks(
  gpu: GpuSession,
  blocks: Column,
  total: number,
  expense: Expense,
  queueBatch: (batch: Batch<DeviceArray>) => unknown,
): Promise<void> {
  const work = {
    count: total,
    cost: blocks.width + expense.words + expense.products / PRODUCTS_A_WORD,
    unit: clamp(powerOfTwoBelow(SEGMENT_PRODUCTS / expense.products), BLOCK, SEGMENT),
    span: Math.min(batchRoom(gpu, Infinity, expense), gpu.partRows(blocks)),
  };
  await gpu.pace(work, (start, end) => {
    const { array, firstRow } = gpu.partOf(blocks, start);
    const [count, firstBlock] = [end - start, (start - firstRow) / BLOCK];
    return queueBatch({ start, count, blockCount: blockCount(count), blocks: array, firstBlock });
  });
  await gpu.readAll();
}

/** Only the batch is in WebAssembly's memory, never all points. */
export async function eachCpuBatch(
  cpu: CpuSession,
  points: PointSet,
  visit: (batch: Batch<number>) => void,
): Promise<void> {
  const layout = await layOut(cpu, points, unitOf(points), false);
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

import copy from '../../../shaders/runtime/copy.wgsl?raw';
import { describeValue, MassifError, optionError } from '../../data/errors.ts';
import { checkShape, type DevicePoints, inputError } from '../../data/rows.ts';
import type { Column } from '../columns/column.ts';
import { DeviceArray } from './device-array.ts';
import { USAGE } from './pool.ts';
import { BINDABLE_ROWS, type GpuSession } from './session.ts';

const COPY = { label: 'copy', pieces: [copy] };

/** Only the device can tell that a buffer is destroyed or another's, and the CPU backend would not help. */
export function blameBuffer(name: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof MassifError) || error.code !== 'GPU_ERROR') throw error;
    const advice = 'It must belong to the device that createContext() was given, and not be destroyed';
    const code = name === 'buffer' ? 'INVALID_INPUT' : 'INVALID_OPTION';
    throw new MassifError(code, `"${name}" cannot be ${name === 'buffer' ? 'read' : 'written'}. ${advice}.`, {
      cause: error.cause,
    });
  };
}

export function checkDevicePoints({ buffer, count, dims, stride = dims, offset = 0 }: DevicePoints): void {
  checkShape(count, dims);
  for (const [name, value, least] of [
    ['stride', stride, dims],
    ['offset', offset, 0],
  ] as const) {
    if (!(Number.isInteger(value) && value >= least))
      throw inputError(
        `"${name}" must be a whole number of floats, at least ${least}, not ${describeValue(value)}.`,
      );
  }
  if (!(buffer?.usage & (USAGE.copySource | USAGE.bindable)))
    throw inputError('"buffer" must be a GPUBuffer with the usage STORAGE or COPY_SRC.');
  if (buffer.mapState !== 'unmapped') throw inputError('"buffer" is mapped. Call its unmap() first.');
  const bytes = 4 * (offset + (count - 1) * stride + dims);
  if (buffer.size >= bytes) return;
  const spacing = stride > dims || offset > 0 ? ` at "stride" ${stride} and "offset" ${offset}` : '';
  throw inputError(
    `"buffer" holds ${buffer.size} bytes, but ${count} × ${dims} floats${spacing} take ${bytes}.`,
  );
}

export function checkLabelBuffer({ usage, mapState, size }: GPUBuffer, rowCount: number): void {
  if (!(usage & (USAGE.copyTarget | USAGE.bindable)))
    throw optionError('labelBuffer', 'must have the usage STORAGE or COPY_DST');
  if (mapState !== 'unmapped') throw optionError('labelBuffer', 'is mapped. Call its unmap() first');
  if (size < 4 * rowCount)
    throw optionError('labelBuffer', `holds ${size} bytes, but ${rowCount} labels take ${4 * rowCount}`);
}

/** Calls `work` for ranges of a column's rows that lie in one part, and that a binding holds at `stride` words each. */
function eachRange(
  gpu: GpuSession,
  column: Column,
  stride: number,
  work: (first: number, end: number) => void,
) {
  const fitting = Math.max(1, 2 ** Math.floor(Math.log2((gpu.maxBindingBytes / 4 - BINDABLE_ROWS) / stride)));
  const span = Math.min(fitting, gpu.partRows(column));
  return gpu.pace({ count: column.count, cost: 2 * column.width, span, done: () => 0 }, work);
}

/** The words of a buffer from `first`, in a range that starts where a binding may; and how many it has before them. */
function bindable(buffer: GPUBuffer, first: number, count: number): [DeviceArray, skipped: number] {
  const skipped = first % BINDABLE_ROWS;
  return [new DeviceArray(buffer, 4 * (skipped + count), 4 * (first - skipped)), skipped];
}

/** Fills a column with the caller's points, on the device. */
export async function copyPoints(gpu: GpuSession, points: DevicePoints, column: Column): Promise<void> {
  const { buffer, dims: width, stride = width, offset = 0 } = points;
  const kernel = await gpu.kernel(COPY);
  await eachRange(gpu, column, stride, (first, end) => {
    const [window, firstRead] = bindable(buffer, offset + first * stride, (end - first - 1) * stride + width);
    const original = buffer.usage & USAGE.bindable ? window : gpu.allocate(window.size / 4);
    if (original !== window) gpu.copy(window, original);
    const { array, firstRow } = gpu.partOf(column, first);
    const rows = {
      words: (end - first) * width,
      width,
      stride,
      firstRead,
      firstWritten: (first - firstRow) * width,
    };
    gpu.dispatch(kernel, { rows, original, copy: array }, rows.words);
    gpu.release(original);
  });
}

export async function copyLabels(gpu: GpuSession, labels: Column, buffer: GPUBuffer): Promise<void> {
  const kernel = await gpu.kernel(COPY);
  // A fault of the method must not be taken for one of the buffer, nor leave zeros in it.
  await gpu.settle();
  await eachRange(gpu, labels, 1, (first, end) => {
    const words = end - first;
    const [window, firstWritten] = bindable(buffer, first, words);
    if (buffer.usage & USAGE.copyTarget)
      return gpu.copy(gpu.rowsFrom(labels, first), window.range(firstWritten));
    const { array, firstRow } = gpu.partOf(labels, first);
    const rows = { words, width: 1, stride: 1, firstRead: first - firstRow, firstWritten };
    gpu.dispatch(kernel, { rows, original: array, copy: window }, words);
  });
  await gpu.settle().catch(blameBuffer('labelBuffer'));
}

import { describeBytes, MassifError } from '../../data/errors.ts';
import type { Column, Words } from '../columns/column.ts';
import type { CpuSession } from '../cpu/session.ts';
import type { Progress } from '../progress.ts';
import { TILE_SHAPES, type TileShape } from '../tuning.ts';
import type { Fields } from '../wgsl.ts';
import { CallBuffers } from './buffers.ts';
import { DeviceArray } from './device-array.ts';
import type { PacedWork } from './pace.ts';
import { USAGE } from './pool.ts';
import { CommandQueue } from './queue.ts';
import type { GpuRuntime, Kernel, KernelSource } from './runtime.ts';
import { type Download, download } from './transfer.ts';

/** The buffer that holds a column's rows from `firstRow`. */
export interface Part {
  readonly array: DeviceArray;
  readonly firstRow: number;
}

/** A copy on the device that waits to be read. */
interface LateRead {
  readonly download: Download;
  readonly use: () => void;
}

/** Late reads are made once so much has piled up. */
const MOST_LATE = { reads: 256, bytes: 2 ** 26 };
const UNIFORM_SLOT_WORDS = 64;
const UNIFORM_SLOTS = 256;
/** The widest element that a kernel binds an array of; a binding cannot be smaller than its element. */
const LEAST_BINDING_BYTES = 16;
/** Any multiple of this many rows starts where a binding may. */
export const BINDABLE_ROWS = 64;

/**
 * One call's use of a device. Nothing is waited for until something is read, or `pace` finds that enough
 * work has piled up. An array lasts until its pass ends, and a column until its scope does.
 */
export class GpuSession {
  readonly shape: TileShape;
  /** What a pass should bind at a time, and the largest column that is one buffer. Only tests set them apart. */
  readonly maxBindingBytes: number;
  readonly maxColumnBytes: number;
  readonly progress: Progress;
  /** For the host's share of a pass. */
  readonly cpu: CpuSession;
  readonly runtime: GpuRuntime;
  readonly queue: CommandQueue;
  private readonly buffers: CallBuffers;
  private readonly columns = new Map<Column, DeviceArray[]>();
  /** The present pass's. */
  private scratch: GPUBuffer[] = [];
  private readonly lateReads: LateRead[] = [];
  private readonly uniforms = new Uint32Array(UNIFORM_SLOTS * UNIFORM_SLOT_WORDS);
  private uniformSlots = 0;
  private uniformBuffer: GPUBuffer | undefined;

  constructor(runtime: GpuRuntime, cpu: CpuSession) {
    const { shape, maxBindingBytes = 2 ** 30, maxColumnBytes = 2 ** 30 } = cpu.tuning;
    this.runtime = runtime;
    this.shape = shape ?? TILE_SHAPES[runtime.adapter.software ? 'software' : 'hardware'];
    this.maxColumnBytes = Math.min(runtime.adapter.maxBindingBytes, maxColumnBytes);
    this.maxBindingBytes = Math.min(this.maxColumnBytes, maxBindingBytes);
    this.cpu = cpu;
    this.progress = cpu.progress;
    this.queue = new CommandQueue(runtime, cpu.progress, ({ queue }) => {
      const words = this.uniformSlots * UNIFORM_SLOT_WORDS;
      this.uniformSlots = 0;
      if (this.uniformBuffer && words > 0) queue.writeBuffer(this.uniformBuffer, 0, this.uniforms, 0, words);
    });
    this.buffers = new CallBuffers(runtime.pool, this.queue);
  }

  kernel(source: KernelSource): Promise<Kernel> {
    return this.runtime.kernel(source, this.shape.workgroupSize);
  }

  /** A storage array of `words` zeros. */
  allocate(words: number): DeviceArray {
    const array = this.takeScratch(words);
    this.clear(array);
    return array;
  }

  upload(values: Words): DeviceArray {
    const array = this.takeScratch(values.length);
    this.write(array, values);
    return array;
  }

  write(array: DeviceArray, { buffer, byteOffset, byteLength }: Words): void {
    // Deno crashes on an empty write.
    if (byteLength === 0) return;
    // The device would otherwise put this write ahead of the commands that still wait here.
    this.queue.submit();
    this.queue.guard(({ queue }) =>
      queue.writeBuffer(array.buffer, array.offset, buffer, byteOffset, byteLength),
    );
  }

  clear({ buffer, offset, size }: DeviceArray): void {
    this.queue.add({ transfer: (encoder) => encoder.clearBuffer(buffer, offset, size) });
  }

  copy(from: DeviceArray, to: DeviceArray): void {
    this.queue.copy(from, to);
  }

  /** The rows in each buffer of a column: a power of two, or Infinity if one buffer holds them all. */
  partRows({ room, width }: Pick<Column, 'room' | 'width'>): number {
    if (4 * room * width <= this.maxColumnBytes) return Infinity;
    return Math.max(BINDABLE_ROWS, 2 ** Math.floor(Math.log2(this.maxColumnBytes / 4 / width)));
  }

  /** The part of a column that holds `row`, or else its last. */
  partOf(column: Column, row: number): Part {
    const parts = this.partsOf(column);
    const at = Math.min(parts.length - 1, Math.floor(row / this.partRows(column)));
    return { array: parts[at], firstRow: at && at * this.partRows(column) };
  }

  /** A column from `row` to the end of that row's part. */
  rowsFrom(column: Column, row: number): DeviceArray {
    const { array, firstRow } = this.partOf(column, row);
    return array.range((row - firstRow) * column.width);
  }

  /** A column that a kernel may read anywhere, and that must therefore be one buffer. */
  whole(column: Column): DeviceArray {
    if (this.partRows(column) < Infinity) throw this.bindingTooLarge(4 * column.room * column.width);
    return this.partOf(column, 0).array;
  }

  writeColumn(column: Column, values: Words): void {
    for (const [array, part] of this.alongside(column, values)) this.write(array, part);
  }

  /** Calls the kernel's `run` for each invocation. `values` go by the names of its WGSL resources. */
  dispatch(
    kernel: Kernel,
    values: Readonly<Record<string, DeviceArray | Fields | undefined>>,
    invocations: number,
  ): void {
    const groups = Math.ceil(invocations / kernel.workgroupSize);
    if (groups === 0) return;
    this.uniformBuffer ??= this.buffers.take(this.uniforms.byteLength, USAGE.uniform);
    if (this.uniformSlots + kernel.bindings.length > UNIFORM_SLOTS) this.queue.submit();
    const { device, maxWorkgroups } = this.runtime;
    const { label, layout, pipeline } = kernel;
    const entries = kernel.bindings.map(({ name, binding, write }) => {
      const value = values[name];
      if (!value) throw new Error(`${label} was given nothing for ${name}.`);
      const { buffer, offset, size } = write ? this.uniform(write(value as Fields)) : (value as DeviceArray);
      return { binding, resource: { buffer, offset, size } };
    });
    const rows = Math.ceil(groups / maxWorkgroups);
    this.queue.add({
      dispatch(pass) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, device.createBindGroup({ label, layout, entries }));
        pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
      },
    });
  }

  /** Cuts work into batches, so that no submit is long, and waits only now and then. */
  pace(work: PacedWork, queueBatch: (first: number, end: number) => unknown): Promise<void> {
    return this.queue.pace(work, queueBatch);
  }

  /** Waits, and fills `into` from the start of `array`. */
  async read<T extends Words>(array: DeviceArray, into: T): Promise<T> {
    await this.readAll([[array, into]]);
    return into;
  }

  /**
   * Fills `into` with what `array` holds now, and calls `use`, in order and at the latest in the next
   * `readAll`. So the batches of a pass can share one output array, and one wait.
   */
  async readLater<T extends Words>(array: DeviceArray, into: T, use?: (values: T) => void): Promise<void> {
    const { lateReads } = this;
    const copy = this.takeScratch(into.length);
    this.copy(array, copy);
    lateReads.push({ download: [copy, into], use: () => use?.(into) });
    const bytes = lateReads.reduce((total, { download }) => total + download[0].size, 0);
    if (lateReads.length >= MOST_LATE.reads || bytes >= MOST_LATE.bytes) await this.readAll();
  }

  /** As `read`, for several arrays and for all that was left to `readLater`, in one wait. */
  async readAll(downloads: readonly Download[] = []): Promise<void> {
    const late = this.lateReads.splice(0);
    await download(this.queue, this.buffers, [...late.map((read) => read.download), ...downloads]);
    for (const read of late) {
      this.release(read.download[0]);
      read.use();
      await this.progress.tick(0);
    }
  }

  async readColumns(columns: readonly Column[]): Promise<Words[]> {
    const arrays = columns.map(({ Type, count, width }) => new Type(count * width));
    await this.readAll(columns.flatMap((column, at) => this.alongside(column, arrays[at])));
    return arrays;
  }

  /** Gives an array back before its pass ends, as a loop over batches should. */
  release({ buffer }: DeviceArray): void {
    const at = this.scratch.indexOf(buffer);
    if (at >= 0) this.buffers.giveBack(this.scratch.splice(at, 1)[0]);
  }

  endPass(): void {
    for (const buffer of this.scratch.splice(0)) this.buffers.giveBack(buffer);
  }

  /** Waits if anything is not yet known to have worked. */
  async settle(): Promise<void> {
    if (!this.queue.isSettled) await this.queue.wait();
  }

  close(failed: boolean): void {
    this.buffers.close(failed);
  }

  bindingTooLarge(bytes: number): MassifError {
    const sizes = `${describeBytes(bytes)} in one GPU binding, which holds ${describeBytes(this.maxColumnBytes)}`;
    return new MassifError('OUT_OF_MEMORY', `This call needs ${sizes}. Use backend: 'cpu'.`);
  }

  private partsOf(column: Column): DeviceArray[] {
    const known = this.columns.get(column);
    if (known) return known;
    const { room, width, initial } = column;
    const rows = Math.min(room, this.partRows(column)) || 1;
    const parts = Array.from({ length: Math.ceil(room / rows) || 1 }, (_, part) =>
      this.takeStorage(Math.min(rows, room - part * rows) * width),
    );
    this.columns.set(column, parts);
    column.free = () => {
      this.columns.delete(column);
      for (const { buffer } of parts) this.buffers.giveBack(buffer);
    };
    if (initial === 'zeros') for (const part of parts) this.clear(part);
    else if (initial !== 'anything') this.writeColumn(column, initial);
    return parts;
  }

  /** Each part of a column, with its share of an array of all the values. */
  private alongside(column: Column, values: Words): Download[] {
    const parts = this.partsOf(column);
    const words = parts[0].size / 4;
    return parts.map((array, part) => [array, values.subarray(part * words, (part + 1) * words)]);
  }

  private takeScratch(words: number): DeviceArray {
    const array = this.takeStorage(words);
    this.scratch.push(array.buffer);
    return array;
  }

  private takeStorage(words: number): DeviceArray {
    if (4 * words > this.runtime.adapter.maxBindingBytes) throw this.bindingTooLarge(4 * words);
    const size = Math.max(4 * words, LEAST_BINDING_BYTES);
    return new DeviceArray(this.buffers.take(size, USAGE.storage), size);
  }

  private uniform(words: Uint32Array): DeviceArray {
    const at = this.uniformSlots++ * UNIFORM_SLOT_WORDS;
    this.uniforms.set(words, at);
    return new DeviceArray(this.uniformBuffer as GPUBuffer, UNIFORM_SLOT_WORDS * 4, at * 4);
  }
}

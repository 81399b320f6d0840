import { describeBytes, MassifError } from '../../data/errors.ts';
import type { CpuSession } from '../cpu/session.ts';
import type { Progress } from '../progress.ts';
import { TILE_SHAPES, type TileShape } from '../tuning.ts';
import type { Fields } from '../wgsl.ts';
import { waitQuietly } from './device.ts';
import { USAGE } from './pool.ts';
import type { GpuRuntime, Kernel, KernelSource } from './runtime.ts';

export type Words = Float32Array | Int32Array | Uint32Array;

/** A range of a buffer. It has the shape of a GPUBufferBinding. */
export class DeviceArray {
  readonly buffer: GPUBuffer;
  readonly size: number;
  readonly offset: number;

  constructor(buffer: GPUBuffer, size: number, offset = 0) {
    this.buffer = buffer;
    this.size = size;
    this.offset = offset;
  }
}

const UNIFORM_SLOT_WORDS = 64;
const UNIFORM_SLOTS = 256;
/** The widest element that a kernel binds an array of; a binding cannot be smaller than its element. */
const LEAST_BINDING_BYTES = 16;
/** How many point sets stay on the device between passes. */
const RESIDENT_SETS = 4;

/**
 * One call's use of a device. Commands queue up until `submit` or `read`, which throw if anything
 * since the last of them failed. A buffer lasts until its pass ends, unless it is resident.
 */
export class GpuSession {
  readonly shape: TileShape;
  readonly maxBindingBytes: number;
  readonly progress: Progress;
  /** For the host's share of a pass. */
  readonly cpu: CpuSession;
  private readonly runtime: GpuRuntime;
  private commands: ((encoder: GPUCommandEncoder) => void)[] = [];
  private checks: Promise<MassifError | undefined>[] = [];
  private held: GPUBuffer[] = [];
  /** The least recently used first. */
  private readonly residents = new Map<object, { value: unknown; buffers: GPUBuffer[] }>();
  private readonly uniforms = new Uint32Array(UNIFORM_SLOTS * UNIFORM_SLOT_WORDS);
  private uniformSlots = 0;
  private uniformBuffer: GPUBuffer | undefined;

  constructor(runtime: GpuRuntime, cpu: CpuSession) {
    this.runtime = runtime;
    this.shape = cpu.tuning.shape ?? TILE_SHAPES[runtime.adapter.software ? 'software' : 'hardware'];
    this.maxBindingBytes = Math.min(runtime.adapter.maxBindingBytes, cpu.tuning.maxBindingBytes ?? 2 ** 30);
    this.cpu = cpu;
    this.progress = cpu.progress;
  }

  kernel(source: KernelSource): Promise<Kernel> {
    return waitQuietly(this.runtime.kernel(source, this.shape.workgroupSize));
  }

  /** A storage array of `words` zeros. */
  allocate(words: number): DeviceArray {
    const array = this.takeStorage(words * 4);
    this.clear(array);
    return array;
  }

  upload(values: Words): DeviceArray {
    const array = this.takeStorage(values.byteLength);
    this.write(array, values);
    return array;
  }

  write(array: DeviceArray, values: Words): void {
    // The queue would otherwise put this write ahead of the commands that still wait here.
    this.flush();
    const { buffer, byteOffset, byteLength } = values;
    this.guard(({ queue }) => queue.writeBuffer(array.buffer, array.offset, buffer, byteOffset, byteLength));
  }

  clear({ buffer, offset, size }: DeviceArray): void {
    this.commands.push((encoder) => encoder.clearBuffer(buffer, offset, size));
  }

  copy(from: DeviceArray, to: DeviceArray): void {
    const bytes = Math.min(from.size, to.size);
    this.commands.push((encoder) =>
      encoder.copyBufferToBuffer(from.buffer, from.offset, to.buffer, to.offset, bytes),
    );
  }

  /** What `upload` made for `key`, kept on the device for later passes of this call. */
  resident<T>(key: object, upload: () => T): T {
    let entry = this.residents.get(key);
    if (!entry) {
      const before = this.held.length;
      entry = { value: upload(), buffers: this.held.splice(before) };
    }
    this.residents.delete(key);
    this.residents.set(key, entry);
    return entry.value as T;
  }

  /** Calls the kernel's `run` for each invocation. `values` go by the names of its WGSL resources. */
  dispatch(
    kernel: Kernel,
    values: Readonly<Record<string, DeviceArray | Fields | undefined>>,
    invocations: number,
  ): void {
    if (this.uniformSlots + kernel.bindings.length > UNIFORM_SLOTS) this.flush();
    const { device } = this.runtime;
    const { label, layout, pipeline } = kernel;
    const entries = kernel.bindings.map(({ name, write }, binding) => {
      const value = values[name];
      if (!value) throw new Error(`${label} was given nothing for ${name}.`);
      const { buffer, offset, size } = write ? this.uniform(write(value as Fields)) : (value as DeviceArray);
      return { binding, resource: { buffer, offset, size } };
    });
    const groups = Math.ceil(invocations / kernel.workgroupSize);
    const rows = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
    if (groups === 0) return;
    this.commands.push((encoder) => {
      const pass = encoder.beginComputePass({ label });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ label, layout, entries }));
      pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
      pass.end();
    });
  }

  /** Sends the queued commands and waits for them. `meanwhile` runs on the host while the device works. */
  async submit(meanwhile?: () => void): Promise<void> {
    this.flush();
    meanwhile?.();
    await this.settle(this.runtime.device.queue.onSubmittedWorkDone());
  }

  /** Submits, then fills `into` from the start of `array`. */
  async read<T extends Words>(array: DeviceArray, into: T): Promise<T> {
    const bytes = into.byteLength;
    const staging = this.take(Math.max(bytes, 4), USAGE.readBack);
    this.copy(array, new DeviceArray(staging, bytes));
    this.flush();
    let mapping: Promise<unknown> = Promise.resolve();
    this.guard(() => {
      mapping = staging.mapAsync(USAGE.mapRead, 0, bytes);
    });
    await this.settle(mapping);
    // Destroying a device unmaps its buffers, and may come between the mapping and this turn.
    if (staging.mapState !== 'mapped')
      throw await this.runtime.mappingFailure(new Error('a buffer was unmapped'));
    new Uint8Array(into.buffer, into.byteOffset, bytes).set(new Uint8Array(staging.getMappedRange(0, bytes)));
    staging.unmap();
    this.release(new DeviceArray(staging, bytes));
    return into;
  }

  /** Gives a buffer back before its pass ends, as a loop over batches should. */
  release({ buffer }: DeviceArray): void {
    this.flush();
    this.held = this.held.filter((other) => other !== buffer);
    // Not before its allocation is known to have worked: another call could take it from the pool.
    if (this.checks.length === 0) this.runtime.pool.giveBack(buffer);
    else this.runtime.pool.discard(buffer);
  }

  async endPass(): Promise<void> {
    if (this.commands.length > 0 || this.checks.length > 0) await this.submit();
    this.freeBuffers(RESIDENT_SETS, (buffer) => this.runtime.pool.giveBack(buffer));
  }

  /** After a failure nothing is known about the buffers, so none goes back to the pool. */
  close(failed: boolean): void {
    const { pool } = this.runtime;
    this.commands = [];
    this.checks = [];
    this.freeBuffers(0, (buffer) => (failed ? pool.discard(buffer) : pool.giveBack(buffer)));
  }

  private freeBuffers(residentsKept: number, free: (buffer: GPUBuffer) => void): void {
    for (const [key, { buffers }] of this.residents) {
      if (this.residents.size <= residentsKept) break;
      this.residents.delete(key);
      buffers.forEach(free);
    }
    this.held.splice(0).forEach(free);
    this.uniformBuffer = undefined;
    this.uniformSlots = 0;
  }

  private guard(calls: (device: GPUDevice) => void): void {
    this.checks.push(this.runtime.guard(() => calls(this.runtime.device)));
  }

  private take(bytes: number, usage: number): GPUBuffer {
    const before = this.held.length;
    this.guard(() => this.held.push(this.runtime.pool.take(bytes, usage)));
    if (this.held.length > before) return this.held[before];
    throw new MassifError('OUT_OF_MEMORY', `The GPU refused ${describeBytes(bytes)}. Try backend: 'cpu'.`);
  }

  private takeStorage(bytes: number): DeviceArray {
    const limit = this.runtime.adapter.maxBindingBytes;
    if (bytes > limit) {
      const sizes = `${describeBytes(bytes)} in one GPU binding, which holds ${describeBytes(limit)}`;
      throw new MassifError('OUT_OF_MEMORY', `This call needs ${sizes}. Use backend: 'cpu'.`);
    }
    const size = Math.max(bytes, LEAST_BINDING_BYTES);
    return new DeviceArray(this.take(size, USAGE.storage), size);
  }

  private uniform(words: Uint32Array): DeviceArray {
    this.uniformBuffer ??= this.take(this.uniforms.byteLength, USAGE.uniform);
    const at = this.uniformSlots++ * UNIFORM_SLOT_WORDS;
    this.uniforms.set(words, at);
    return new DeviceArray(this.uniformBuffer, UNIFORM_SLOT_WORDS * 4, at * 4);
  }

  private flush(): void {
    const commands = this.commands.splice(0);
    const uniformWords = this.uniformSlots * UNIFORM_SLOT_WORDS;
    this.uniformSlots = 0;
    if (commands.length === 0) return;
    this.guard((device) => {
      if (this.uniformBuffer) device.queue.writeBuffer(this.uniformBuffer, 0, this.uniforms, 0, uniformWords);
      const encoder = device.createCommandEncoder({ label: 'massif' });
      for (const command of commands) command(encoder);
      device.queue.submit([encoder.finish()]);
    });
  }

  private async settle(work: Promise<unknown>): Promise<void> {
    const { runtime } = this;
    const outcome = work.then(
      () => undefined,
      (cause: Error) => cause,
    );
    const [cause, ...errors] = await waitQuietly(Promise.all([outcome, ...this.checks.splice(0)]));
    const error = runtime.loss ?? errors.find(Boolean) ?? (cause && (await runtime.mappingFailure(cause)));
    if (error) throw error;
  }
}

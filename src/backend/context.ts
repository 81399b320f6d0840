import { MassifError } from '../data/errors.ts';
import { Chooser } from './choice.ts';
import { hasThreads, usualThreadCount } from './cpu/threads.ts';
import { type AdapterInfo, previewAdapter, requestDevice, surelyLacksGpu } from './gpu/device.ts';
import { GpuRuntime } from './gpu/runtime.ts';
import type { Tuning } from './tuning.ts';

/** A device, its compiled kernels and its buffers, shared by the calls that are given it. */
export interface Context {
  /** The adapter that GPU work runs on, or undefined where there is none. It starts the device. */
  adapter(): Promise<AdapterInfo | undefined>;
  /** Bytes of GPU memory that running calls hold, and that wait to be used again. */
  memory(): {
    /** Bytes that running calls hold. */
    readonly inUse: number;
    /** Bytes that wait to be used again. */
    readonly idle: number;
  };
  /** Frees the buffers and kernels, and the device unless it is the caller's. */
  destroy(): void;
}

export class DeviceContext implements Context {
  readonly tuning: Tuning;
  readonly callersDevice: GPUDevice | undefined;
  readonly chooser: Chooser;
  private starting: Promise<GpuRuntime | undefined> | undefined;
  private started: GpuRuntime | undefined;
  private preview: Promise<AdapterInfo | undefined> | undefined;
  private isStarting = false;
  private destruction: MassifError | undefined;

  constructor(device?: GPUDevice, tuning: Tuning = {}) {
    this.callersDevice = device;
    this.tuning = tuning;
    this.chooser = new Chooser(hasThreads ? (tuning.threads ?? usualThreadCount()) : 1);
  }

  throwIfDestroyed(): void {
    if (this.destruction) throw this.destruction;
  }

  async runtime(): Promise<GpuRuntime | undefined> {
    this.throwIfDestroyed();
    // A device of our own is replaced when lost. The caller's stays lost.
    if (this.started?.loss && !this.callersDevice && !this.isStarting) this.starting = undefined;
    this.starting ??= this.start();
    const runtime = await this.starting;
    this.throwIfDestroyed();
    return runtime;
  }

  async adapter(): Promise<AdapterInfo | undefined> {
    return (await this.runtime())?.adapter;
  }

  get hasDevice(): boolean {
    return Boolean(this.callersDevice ?? this.starting);
  }

  /** Whether there is an adapter, and of which kind. It starts no device. */
  async adapterKind(): Promise<'hardware' | 'software' | undefined> {
    if (!this.hasDevice) this.preview ??= previewAdapter();
    const adapter = await (this.hasDevice ? this.adapter() : this.preview);
    return adapter && (adapter.software ? 'software' : 'hardware');
  }

  async hasHardware(): Promise<boolean> {
    return (this.hasDevice || !surelyLacksGpu()) && (await this.adapterKind()) === 'hardware';
  }

  memory(): { inUse: number; idle: number } {
    return { inUse: this.started?.pool.bytesInUse ?? 0, idle: this.started?.pool.bytesIdle ?? 0 };
  }

  destroy(): void {
    const message = 'The "context" has been destroyed. Make another with createContext().';
    this.destruction ??= new MassifError('CONTEXT_DESTROYED', message);
    if (!this.started) return;
    this.started.end(this.destruction);
    if (!this.callersDevice) this.started.device.destroy();
  }

  private async start(): Promise<GpuRuntime | undefined> {
    this.isStarting = true;
    const device = this.callersDevice ?? (await requestDevice());
    this.isStarting = false;
    // While a driver resets there is no adapter. The lost runtime stays, so that the next call asks again.
    if (!device) return undefined;
    this.started = new GpuRuntime(device);
    if (this.destruction) this.destroy();
    return this.started;
  }
}

let shared: DeviceContext | undefined;

/** The context of calls that are given none. */
export function defaultContext(): DeviceContext {
  shared ??= new DeviceContext();
  return shared;
}

import { MassifError } from '../data/errors.ts';
import { inputError, isDevicePoints, type Rows, readRows } from '../data/rows.ts';
import { type Context, type DeviceContext, defaultContext } from './context.ts';
import { CpuSession } from './cpu/session.ts';
import { type BackendName, Engine } from './engine.ts';
import { requireLongLoops } from './gpu/long-loop.ts';
import { readDevicePoints } from './gpu/read-points.ts';
import type { GpuRuntime } from './gpu/runtime.ts';
import { GpuSession } from './gpu/session.ts';
import { Progress, type Watchers } from './progress.ts';
import { repaysGpu, type Workload } from './workload.ts';

export interface CallOptions extends Watchers {
  readonly backend: BackendName | 'auto';
  readonly context?: Context;
}

/** What every result says about the call that made it. */
export interface CallReport {
  /** Where the heavy work ran. */
  readonly backend: BackendName;
  /** Milliseconds for each stage, and `total`. */
  readonly timings: Record<string, number>;
  /** What the caller should know about this result, a sentence each. */
  readonly warnings: string[];
}

const GPU_FAULTS = ['DEVICE_LOST', 'GPU_ERROR', 'OUT_OF_MEMORY'];

/** One call of a public function: it reads the points, picks a backend, runs, and cleans up. */
export class Call {
  private readonly started = performance.now();
  private readonly backend: CallOptions['backend'];
  private readonly context: DeviceContext;
  private readonly progress: Progress;
  private readonly cpu: CpuSession;
  private readonly signal: AbortSignal | undefined;

  constructor(options: CallOptions) {
    this.backend = options.backend;
    this.signal = options.signal;
    this.context = (options.context as DeviceContext | undefined) ?? defaultContext();
    this.progress = new Progress(options);
    this.cpu = new CpuSession(this.progress, this.context.tuning);
    this.context.throwIfDestroyed();
    this.progress.throwIfAborted();
  }

  /** The numbers of points in any of their forms. */
  async rows(points: unknown): Promise<Rows> {
    if (!isDevicePoints(points)) return readRows(points);
    const runtime = this.context.callersDevice && (await this.context.runtime());
    if (!runtime)
      throw inputError('Points in a GPUBuffer need their device: pass context: createContext({ device }).');
    return this.onGpu(runtime, async (gpu) => {
      const rows = await readDevicePoints(gpu, points);
      await gpu.endPass();
      return rows;
    });
  }

  /** Waits for something of the caller's, which may never come, but not beyond an abort. */
  async waitFor<T>(outcome: T | Promise<T>): Promise<T> {
    const { signal, progress } = this;
    if (!signal) return outcome;
    progress.throwIfAborted();
    let wake = (): void => undefined;
    const aborted = new Promise<void>((resolve) => {
      wake = resolve;
    });
    signal.addEventListener('abort', wake);
    try {
      await Promise.race([outcome, aborted]);
    } finally {
      signal.removeEventListener('abort', wake);
      progress.throwIfAborted();
    }
    return outcome;
  }

  /** Runs `work`, and with `backend: 'auto'` runs it again on the CPU if the GPU fails and it `canRepeat`. */
  async run<T>(
    workload: Workload,
    work: (engine: Engine) => Promise<T>,
    warnings: string[] = [],
    canRepeat = (): boolean => true,
  ): Promise<[T, CallReport]> {
    const attempt = async (engine: Engine): Promise<[T, CallReport]> => {
      const output = await work(engine);
      this.progress.finish();
      const timings = { ...this.progress.timings, total: performance.now() - this.started };
      return [output, { backend: engine.backend, timings, warnings: [...warnings, ...engine.warnings] }];
    };
    const onCpu = new Engine(this.cpu);
    const runtime = await this.chooseGpu(workload);
    try {
      if (runtime) return await this.onGpu(runtime, (gpu) => attempt(new Engine(this.cpu, gpu)));
    } catch (error) {
      if (!(error instanceof MassifError) || !GPU_FAULTS.includes(error.code)) throw error;
      if (this.backend === 'gpu' || !canRepeat()) throw error;
      onCpu.warn(`This result is from the CPU, because the GPU could not finish. ${error.message}`);
      this.progress.rewind();
    }
    return attempt(onCpu);
  }

  private async chooseGpu(workload: Workload): Promise<GpuRuntime | undefined> {
    if (this.backend === 'cpu') return undefined;
    if (this.backend === 'auto') {
      // Even finding the adapter takes longer than small work does. The CPU beats one that is emulated.
      const pays = repaysGpu(workload) && (await this.context.hasHardware());
      return pays ? this.context.runtime() : undefined;
    }
    const runtime = await this.context.runtime();
    if (runtime) return runtime;
    const advice = `In Node, install the "webgpu" package and a GPU driver; or use backend: 'auto' or 'cpu'`;
    throw new MassifError('NO_GPU', `Option "backend" is 'gpu', but there is no WebGPU adapter. ${advice}.`);
  }

  private async onGpu<T>(runtime: GpuRuntime, work: (gpu: GpuSession) => Promise<T>): Promise<T> {
    const gpu = new GpuSession(runtime, this.cpu);
    let failed = true;
    try {
      await requireLongLoops(gpu, runtime);
      const output = await work(gpu);
      failed = false;
      return output;
    } finally {
      gpu.close(failed);
    }
  }
}

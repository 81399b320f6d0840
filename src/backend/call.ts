import { MassifError, optionError } from '../data/errors.ts';
import { type DevicePoints, inputError, isDevicePoints, type Rows, readRows } from '../data/rows.ts';
import { readColumn } from './columns/read.ts';
import { type Context, type DeviceContext, defaultContext } from './context.ts';
import { CpuSession } from './cpu/session.ts';
import { type BackendName, Engine } from './engine.ts';
import { blameBuffer, checkDevicePoints, checkLabelBuffer } from './gpu/callers-buffers.ts';
import { requireLongLoops } from './gpu/long-loop.ts';
import type { GpuRuntime } from './gpu/runtime.ts';
import { GpuSession } from './gpu/session.ts';
import { giveLabels, takePoints } from './passes/callers-buffers.ts';
import { Progress, type Watchers } from './progress.ts';
import type { Workload } from './workload.ts';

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

const PASS_DEVICE = 'pass context: createContext({ device })';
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
    this.checkBuffer(points);
    const { count, dims } = points;
    const data = await this.onCallersDevice(async (engine) => {
      const column = engine.reserve(Float32Array, count, dims);
      await takePoints(engine, points, column);
      return readColumn(engine, column).catch(blameBuffer('buffer'));
    });
    return { data, dims, count };
  }

  /** Throws unless the points can be read. */
  checkBuffer(points: DevicePoints): true {
    if (!this.context.callersDevice)
      throw inputError(`Points in a GPUBuffer need their device: ${PASS_DEVICE}.`);
    checkDevicePoints(points);
    return true;
  }

  checkLabelBuffer(buffer: GPUBuffer, rowCount: number): void {
    if (!this.context.callersDevice) throw optionError('labelBuffer', `needs its device: ${PASS_DEVICE}`);
    checkLabelBuffer(buffer, rowCount);
  }

  writeLabels(labels: Int32Array, buffer: GPUBuffer): Promise<void> {
    this.checkLabelBuffer(buffer, labels.length);
    return this.onCallersDevice((engine) => giveLabels(engine, engine.upload(labels), buffer));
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
    const attempt = async (engine: Engine): Promise<[T, Engine]> => [await work(engine), engine];
    const runtime = await this.chooseGpu(workload);
    const kernelCount = runtime?.kernelCount;
    let begun = performance.now();
    const report = ([output, engine]: [T, Engine], ranOn?: GpuRuntime): [T, CallReport] => {
      const hasCompiled = ranOn && ranOn.kernelCount !== kernelCount;
      this.context.chooser.record(workload, performance.now() - begun, ranOn, hasCompiled);
      this.progress.finish();
      const timings = { ...this.progress.timings, total: performance.now() - this.started };
      return [output, { backend: engine.backend, timings, warnings: [...warnings, ...engine.warnings] }];
    };
    const onCpu = new Engine(this.cpu);
    try {
      if (runtime) return report(await this.onGpu(runtime, attempt), runtime);
    } catch (error) {
      if (!(error instanceof MassifError) || !GPU_FAULTS.includes(error.code)) throw error;
      if (this.backend === 'gpu' || !canRepeat()) throw error;
      onCpu.warn(`This result is from the CPU, because the GPU could not finish. ${error.message}`);
      this.progress.rewind();
      begun = performance.now();
    }
    return report(await attempt(onCpu).finally(() => onCpu.close()));
  }

  private async chooseGpu(workload: Workload): Promise<GpuRuntime | undefined> {
    if (this.backend === 'cpu') return undefined;
    if (this.backend === 'auto' && !workload.isOnDevice) {
      // Even finding the adapter takes longer than small work does. The CPU beats one that is emulated.
      const { context } = this;
      const pays = (): boolean => context.chooser.prefersGpu(workload, context.hasDevice);
      const runtime = pays() && (await context.hasHardware()) && (await context.runtime());
      if (!runtime) return undefined;
      await context.chooser.probe(runtime);
      return pays() ? runtime : undefined;
    }
    const runtime = await this.context.runtime();
    if (runtime) return runtime;
    const advice = `In Node, install the "webgpu" package and a GPU driver; or use backend: 'auto' or 'cpu'`;
    throw new MassifError('NO_GPU', `Option "backend" is 'gpu', but there is no WebGPU adapter. ${advice}.`);
  }

  private async onCallersDevice<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    return this.onGpu((await this.context.runtime()) as GpuRuntime, work);
  }

  private async onGpu<T>(runtime: GpuRuntime, work: (engine: Engine) => Promise<T>): Promise<T> {
    const gpu = new GpuSession(runtime, this.cpu);
    const engine = new Engine(this.cpu, gpu);
    let failed = true;
    try {
      await requireLongLoops(gpu, runtime);
      const output = await work(engine);
      await gpu.settle();
      failed = false;
      return output;
    } finally {
      engine.close();
      gpu.close(failed);
    }
  }
}

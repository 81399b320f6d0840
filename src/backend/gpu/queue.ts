import type { MassifError } from '../../data/errors.ts';
import type { Progress } from '../progress.ts';
import { waitQuietly } from './device.ts';
import type { DeviceArray } from './device-array.ts';
import type { PacedWork } from './pace.ts';
import type { GpuRuntime } from './runtime.ts';

type Command =
  | { readonly dispatch: (pass: GPUComputePassEncoder) => void }
  | { readonly transfer: (encoder: GPUCommandEncoder) => void };

const USUAL_BATCH_UNIT = 64;
const USUAL_WORST_CASE = 4;

/**
 * One call's commands. They pile up, go to the device in short submits, and are rarely waited for.
 * A wait throws if anything since the last one failed.
 */
export class CommandQueue {
  readonly runtime: GpuRuntime;
  readonly progress: Progress;
  private readonly beforeSubmit: (device: GPUDevice) => void;
  private commands: Command[] = [];
  private checks: Promise<MassifError | undefined>[] = [];
  private unsubmittedCost = 0;
  private unawaitedCost = 0;
  /** When the first submit since the last wait was made. */
  private busySince: number | undefined;

  constructor(runtime: GpuRuntime, progress: Progress, beforeSubmit: (device: GPUDevice) => void) {
    this.runtime = runtime;
    this.progress = progress;
    this.beforeSubmit = beforeSubmit;
  }

  /** Whether everything so far is known to have worked. */
  get isSettled(): boolean {
    return this.commands.length === 0 && this.checks.length === 0;
  }

  add(command: Command): void {
    this.commands.push(command);
  }

  copy(from: DeviceArray, to: DeviceArray): void {
    const bytes = Math.min(from.size, to.size);
    this.add({
      transfer: (encoder) =>
        encoder.copyBufferToBuffer(from.buffer, from.offset, to.buffer, to.offset, bytes),
    });
  }

  /** Makes calls of the device whose errors the next wait throws. */
  guard(calls: (device: GPUDevice) => void): void {
    this.checks.push(this.runtime.guard(() => calls(this.runtime.device)));
  }

  /** Has `queueBatch` called for ranges that cover the items, and submits and waits as their cost requires. */
  async pace(work: PacedWork, queueBatch: (first: number, end: number) => unknown): Promise<void> {
    const {
      count,
      cost,
      worstCost = USUAL_WORST_CASE * cost,
      unit = USUAL_BATCH_UNIT,
      span = Infinity,
    } = work;
    const { pace } = this.runtime;
    for (let first = 0; first < count; ) {
      const size = Math.max(1, Math.floor(pace.submitCost / worstCost / unit)) * unit;
      const end = Math.min(count, first + size, first + span - (first % span));
      if (this.unsubmittedCost + (end - first) * worstCost > pace.submitCost) this.submit();
      this.unsubmittedCost += (end - first) * worstCost;
      this.unawaitedCost += (end - first) * cost;
      await queueBatch(first, end);
      if (this.unawaitedCost >= pace.waitCost) await this.wait();
      await this.progress.tick(work.done ? work.done(end) : end / count);
      first = end;
    }
  }

  submit(): void {
    const commands = this.commands.splice(0);
    if (commands.length === 0) return;
    this.unsubmittedCost = 0;
    this.busySince ??= performance.now();
    this.guard((device) => {
      this.beforeSubmit(device);
      const encoder = device.createCommandEncoder({ label: 'massif' });
      let pass: GPUComputePassEncoder | undefined;
      for (const command of commands) {
        if ('dispatch' in command) {
          pass ??= encoder.beginComputePass();
          command.dispatch(pass);
          continue;
        }
        pass?.end();
        pass = undefined;
        command.transfer(encoder);
      }
      pass?.end();
      device.queue.submit([encoder.finish()]);
    });
  }

  /** Submits, and waits for what `begin` starts; by default for the end of the device's work. */
  async wait(
    begin = (device: GPUDevice): Promise<unknown> => device.queue.onSubmittedWorkDone(),
  ): Promise<void> {
    const { runtime } = this;
    this.submit();
    const started = performance.now();
    let outcome: Promise<Error | undefined> | undefined;
    this.guard((device) => {
      outcome = begin(device).then(
        () => undefined,
        (cause: Error) => cause,
      );
    });
    const [cause, ...errors] = await waitQuietly(Promise.all([outcome, ...this.checks.splice(0)]));
    const error = runtime.loss ?? errors.find(Boolean) ?? (cause && (await runtime.mappingFailure(cause)));
    if (error) throw error;
    const now = performance.now();
    runtime.pace.record(this.unawaitedCost, now - (this.busySince ?? started), now - started);
    this.unawaitedCost = 0;
    this.busySince = undefined;
  }
}

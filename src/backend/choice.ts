// The choice of `backend: 'auto'`. It is a model, which docs/performance.md explains. Times are in milliseconds.

import type { GpuRuntime } from './gpu/runtime.ts';
import type { Workload } from './workload.ts';

export interface Machine {
  readonly threads: number;
  /** Of one wait for the device. */
  readonly delay: number;
  /** How many times as fast as one CPU thread the device runs a kernel. */
  readonly lead: number;
}

/** What is taken of a device until it has shown otherwise. */
export const ASSUMED = { delay: 1, lead: 30, start: 100, compile: 500 };
/** The share of a pass that more threads do not shorten. */
const SERIAL_SHARE = 0.15;
const WORD_NANOSECONDS = 5;
/** Encoding the hundred or so dispatches of a call. */
const ENCODING = 20;
/** The estimates are rough, so a near tie goes to the CPU. */
const MARGIN = 0.8;
/** A shorter call tells only of overheads. */
const LEAST_TIMED = 5;
/** A table with a word for each point must fit one binding, under WebGPU's default limits. */
const MOST_POINTS = 2 ** 25;

export function timeOnThreads(time: number, threads: number): number {
  return time * (SERIAL_SHARE + (1 - SERIAL_SHARE) / threads);
}

/** The time of a warm call on each backend. */
export function estimate({ count, dims, parts }: Workload, { threads, delay, lead }: Machine) {
  let cpu = 0;
  let gpu = ENCODING + 2 * delay + (count * (dims + 1) * WORD_NANOSECONDS) / 1e6;
  for (const { host = 0, kernels = 0, shortcut = kernels, words = 0, waits = 0 } of parts) {
    cpu += (host + timeOnThreads(shortcut, threads)) / 1e6;
    gpu += (host + words * WORD_NANOSECONDS + kernels / lead) / 1e6 + waits * delay;
  }
  return { cpu, gpu };
}

/** What the calls of one function have shown. */
interface History {
  /** Their time over the estimate, on each backend. */
  cpu?: number;
  gpu?: number;
  /** What a warm device would have saved those that ran on the CPU. */
  forgone: number;
  compiledOn?: GpuRuntime;
}

/** One context's estimates, corrected by its calls so far. */
export class Chooser {
  /** The device whose `pace.delay` has seen a wait for nothing, and not only waits for work. */
  private probed: GpuRuntime | undefined;
  private readonly histories = new Map<string, History>();
  private readonly threads: number;

  constructor(threads: number) {
    this.threads = threads;
  }

  /** Whether the GPU is faster, by enough that this call and those before it repay starting and compiling. */
  prefersGpu(workload: Workload, hasDevice: boolean): boolean {
    const { forgone, compiledOn } = this.historyOf(workload);
    const isCompiled = compiledOn && !compiledOn.loss;
    const outlay = (hasDevice ? 0 : ASSUMED.start) + (isCompiled ? 0 : ASSUMED.compile);
    const saving = this.saving(workload);
    return workload.count <= MOST_POINTS && saving > 0 && forgone + saving >= outlay;
  }

  /** Times one wait for nothing, once for each device. */
  async probe(runtime: GpuRuntime): Promise<void> {
    if (this.probed === runtime) return;
    await runtime.timeWait();
    this.probed = runtime;
  }

  /** Takes a whole call that ran on `runtime`, or else on the CPU. */
  record(workload: Workload, time: number, runtime?: GpuRuntime, hasCompiled = false): void {
    const history = this.historyOf(workload);
    if (runtime) Object.assign(history, { compiledOn: runtime, forgone: 0 });
    else history.forgone += Math.max(0, this.saving(workload)) || 0;
    const expected = estimate(workload, this.machine());
    const isBlurred = hasCompiled && time < 10 * ASSUMED.compile;
    if (workload.isUntimed || isBlurred || !(expected.cpu >= LEAST_TIMED)) return;
    const backend = runtime ? 'gpu' : 'cpu';
    // Noise only ever adds time, so one slow call is not wholly believed.
    history[backend] = Math.min(time / expected[backend], 2 * (history[backend] ?? Infinity));
  }

  private saving(workload: Workload): number {
    const { cpu = 1, gpu } = this.historyOf(workload);
    // A function that is new to the device goes by the best that the device has done for another.
    const shown = [...this.histories.values()].flatMap((other) =>
      other.gpu ? other.gpu / (other.cpu ?? 1) : [],
    );
    const slowness = gpu || shown.length === 0 ? 1 : Math.min(...shown);
    const times = estimate(workload, this.machine(slowness));
    // Points that were hard for the CPU will be hard for the device.
    return MARGIN * cpu * times.cpu - (gpu ?? cpu) * times.gpu;
  }

  private machine(slowness = 1): Machine {
    return {
      threads: this.threads,
      delay: this.probed?.pace.delay ?? ASSUMED.delay,
      lead: ASSUMED.lead / slowness,
    };
  }

  private historyOf({ name, dims }: Workload): History {
    const key = `${name} ${dims}`;
    const history = this.histories.get(key) ?? { forgone: 0 };
    this.histories.set(key, history);
    return history;
  }
}

import type { CpuSession } from './cpu/session.ts';
import type { GpuSession } from './gpu/session.ts';

export type BackendName = 'gpu' | 'cpu';

/** One kind of heavy work, written for each backend. */
export interface Twins<Inputs extends unknown[], Output> {
  gpu(gpu: GpuSession, ...inputs: Inputs): Promise<Output> | Output;
  cpu(cpu: CpuSession, ...inputs: Inputs): Promise<Output> | Output;
}

/** What a method holds while it runs: the means to call passes, name its stages and warn. */
export class Engine {
  readonly warnings: string[] = [];
  private readonly cpu: CpuSession;
  private readonly gpu: GpuSession | undefined;
  private lastPass: Promise<unknown> = Promise.resolve();

  constructor(cpu: CpuSession, gpu?: GpuSession) {
    this.cpu = cpu;
    this.gpu = gpu;
  }

  get backend(): BackendName {
    return this.gpu ? 'gpu' : 'cpu';
  }

  /**
   * Names a step for progress reports and timings. `share` is its part of the enclosing stage, or of
   * the call, and `passCount` roughly how many passes it makes.
   */
  stage<T>(name: string, share: number, work: () => Promise<T> | T, passCount = 1): Promise<T> {
    return this.cpu.progress.stage(name, share, work, passCount);
  }

  /** For long loops on the host: reports how much of the stage is done, and stops if aborted. */
  tick(done: number): Promise<void> {
    return this.cpu.progress.tick(done);
  }

  warn(message: string): void {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  }

  /** Passes take turns, since each has the sessions' memory to itself. */
  runPass<Inputs extends unknown[], Output>(
    name: string,
    twins: Twins<Inputs, Output>,
    inputs: Inputs,
  ): Promise<Output> {
    const { cpu, gpu } = this;
    const work = async (): Promise<Output> => {
      if (!gpu) return twins.cpu(cpu, ...inputs);
      const output = await twins.gpu(gpu, ...inputs);
      await gpu.endPass();
      return output;
    };
    this.lastPass = this.lastPass.then(() => cpu.progress.pass(name, () => cpu.scoped(work)));
    return this.lastPass as Promise<Output>;
  }
}

/** Makes twins a function of the engine. A pass that no method imports is left out of the bundle. */
export function definePass<Inputs extends unknown[], Output>(
  name: string,
  twins: Twins<Inputs, Output>,
): (engine: Engine, ...inputs: Inputs) => Promise<Output> {
  return (engine, ...inputs) => engine.runPass(name, twins, inputs);
}

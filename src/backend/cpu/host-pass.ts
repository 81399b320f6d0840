import { definePass, type Engine } from '../engine.ts';
import type { CpuSession } from './session.ts';

/** A pass that takes its CPU twin on either backend, for work that is over before a device could answer. */
export function hostPass<Inputs extends unknown[], Output>(
  name: string | undefined,
  twin: (cpu: CpuSession, ...inputs: Inputs) => Promise<Output>,
): (engine: Engine, ...inputs: Inputs) => Promise<Output> {
  return definePass<Inputs, Output>(name, { gpu: (gpu, ...inputs) => twin(gpu.cpu, ...inputs), cpu: twin });
}

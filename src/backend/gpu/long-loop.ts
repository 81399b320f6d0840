import longLoop from '../../../shaders/runtime/long-loop.wgsl?raw';
import { MassifError } from '../../data/errors.ts';
import type { GpuRuntime } from './runtime.ts';
import type { GpuSession } from './session.ts';

const STEPS = 70_000;
const passed = new WeakSet<GpuRuntime>();

/** Older versions of Mesa's software driver silently end a shader's loops after 65,535 steps in all. */
export async function requireLongLoops(gpu: GpuSession, runtime: GpuRuntime): Promise<void> {
  if (!runtime.adapter.software || passed.has(runtime)) return;
  const steps = gpu.upload(Uint32Array.of(STEPS, 0));
  gpu.dispatch(await gpu.kernel({ label: 'longLoop', pieces: [longLoop] }), { steps }, 1);
  const [, counted] = await gpu.read(steps, new Uint32Array(2));
  gpu.endPass();
  if (counted !== STEPS) {
    const problem = `The driver (${runtime.adapter.name}) cuts long loops short, and would give wrong answers`;
    throw new MassifError('GPU_ERROR', `${problem}. Install Mesa 25 or later, or use backend: 'cpu'.`);
  }
  passed.add(runtime);
}

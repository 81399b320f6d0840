import { requestDevice } from '../backend/gpu/device.ts';
import { gaussianBlobs } from './blobs.ts';
import { Meter, type Reading } from './meter.ts';
import { repeat } from './repeat.ts';
import { BLOB_COUNT, type Trial } from './trials.ts';

type Method = (
  points: { data: Float32Array; dims: number },
  options: never,
) => Promise<{ labels: Int32Array }>;

/** The package. It is handed in, so that the app measures the built one and does not bundle a second. */
interface Library extends Record<Trial['method'], Method> {
  createContext(options: { device?: GPUDevice }): { destroy(): void };
  adjustedRandIndex(labels: Int32Array, truth: Int32Array): number;
}

interface GpuFigures extends Omit<Reading, 'kernels'> {
  /** The first call, which also compiles the kernels. */
  readonly first: number;
  /** The CPU path's time over `total`. */
  readonly lead: number;
  /** How the labels compare with those of the CPU path. */
  readonly identical: boolean;
  readonly adjustedRandIndex: number;
}

/** Times are in milliseconds. With neither `gpu` nor `error`, there was no GPU. */
export interface Outcome extends Trial {
  readonly cpu?: number;
  readonly gpu?: GpuFigures;
  readonly error?: string;
}

interface Watchers {
  readonly signal?: AbortSignal;
  onBackend(backend: 'gpu' | 'cpu'): void;
}

const PATIENCE = { repeats: 3, milliseconds: 3000 };

/** Each trial has a device of its own, so its first call is cold, and a lost device spoils no other. */
export async function runTrial(
  library: Library,
  trial: Trial,
  { signal, onBackend }: Watchers,
): Promise<Outcome> {
  const { method, options, pointCount, dims } = trial;
  const blobs = gaussianBlobs({ dims, blobs: BLOB_COUNT, deviation: 1, extent: dims > 3 ? 4 : 100 });
  const points = { data: blobs(pointCount).data, dims };

  async function time(device?: GPUDevice) {
    const backend = device ? 'gpu' : 'cpu';
    const meter = new Meter(device);
    const context = library.createContext({ device: meter.device });
    const call = () =>
      meter.measure((onProgress) =>
        library[method](points, { ...options, backend, context, signal, onProgress } as never),
      );
    try {
      onBackend(backend);
      return await repeat(call, 'total', PATIENCE);
    } finally {
      context.destroy();
      device?.destroy();
    }
  }

  let cpu: number | undefined;
  try {
    const onCpu = await time();
    cpu = onCpu.warm.total;
    const device = await requestDevice();
    if (!device) return { ...trial, cpu };
    const { output, cold, warm } = await time(device);
    const { kernels: _, ...reading } = warm;
    const gpu = {
      ...reading,
      first: cold.total,
      lead: cpu / warm.total,
      identical: output.labels.every((label, row) => label === onCpu.output.labels[row]),
      adjustedRandIndex: library.adjustedRandIndex(output.labels, onCpu.output.labels),
    };
    return { ...trial, cpu, gpu };
  } catch (error) {
    signal?.throwIfAborted();
    // A driver's failure is the most useful thing that a report can hold.
    return { ...trial, cpu, error: error instanceof Error ? error.message : String(error) };
  }
}

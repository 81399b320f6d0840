import { adjustedRandIndex } from 'massif';
import { blobs } from '../examples/scenes.ts';
import type { Values } from '../settings.ts';
import { context, methodCalled } from '../worker/library.ts';
import type { Job } from '../worker/messages.ts';

export interface Trial {
  readonly method: string;
  readonly options: Values;
  readonly count: number;
  readonly dims: number;
}

/** Runs of each backend after its first, unless they have already taken `PATIENCE` milliseconds. */
const REPEATS = 3;
const PATIENCE = 3000;

/** Times one method on both backends, and compares their labels. */
export async function measure({ method, options, count, dims }: Trial, { signal, onProgress }: Job) {
  const points = blobs(count, dims, 50, dims > 3 ? 4 : 100);

  async function time(backend: 'gpu' | 'cpu') {
    const run = async () => {
      const started = performance.now();
      const { labels } = await methodCalled(method)(points, { ...options, backend, context, signal });
      return { labels, milliseconds: performance.now() - started };
    };
    onProgress({ stage: backend, fraction: 0 });
    const { labels, milliseconds: first } = await run();
    const times: number[] = [];
    for (let spent = 0; times.length < REPEATS && spent < PATIENCE; spent += times[times.length - 1])
      times.push((await run()).milliseconds);
    return { labels, first, median: times.sort((a, b) => a - b)[times.length >> 1] };
  }

  const cpu = await time('cpu');
  if (!(await context.adapter())) return { cpu: cpu.median };
  const { labels, first, median } = await time('gpu');
  const isIdentical = labels.every((label, row) => label === cpu.labels[row]);
  return {
    cpu: cpu.median,
    gpu: { first, median, isIdentical, randIndex: adjustedRandIndex(labels, cpu.labels) },
  };
}

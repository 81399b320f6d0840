import { incSivat } from 'massif';
import type { Values } from '../settings.ts';
import type { Dataset } from './dataset.ts';
import { context } from './library.ts';
import type { Job } from './messages.ts';

const FRAMES = 24;
const FRAME_MILLISECONDS = 150;

const pick = (options: Values, ...names: string[]): Values =>
  Object.fromEntries(names.map((name) => [name, options[name]]));

/** Feeds the rows to a stream slowly enough to watch, and reports a snapshot after each chunk. */
export async function playStream({ points, count }: Dataset, options: Values, job: Job): Promise<void> {
  const { signal } = job;
  const { data, dims } = points;
  const opening = pick(options, 'sampleSize', 'maximinCount', 'window', 'metric', 'seed', 'backend');
  const looking = pick(options, 'cutRatio', 'minClusterSize', 'anomalyShare', 'image');
  const stream = incSivat.open({ ...opening, context });
  const step = Math.ceil(count / FRAMES);
  for (let end = step; end < count; end += step) {
    const pause = new Promise((resolve) => setTimeout(resolve, FRAME_MILLISECONDS));
    await stream.push({ data: data.subarray((end - step) * dims, end * dims), dims }, { signal });
    const { first, labels, image } = await stream.snapshot({ ...looking, labels: true, signal });
    job.onProgress({ stage: 'stream', fraction: end / count, snapshot: labels && { first, labels, image } });
    await pause;
  }
}

import { findPlane } from 'massif';
import type { Settings } from '../settings.ts';
import type { Rows } from './dataset.ts';
import { context } from './library.ts';
import type { Job } from './messages.ts';

/** The points with the rows of the ground made gaps, so that a method skips them and the rest keep their numbers. */
export async function withoutGround({ data, dims }: Rows, settings: Settings, { signal, onProgress }: Job) {
  const { inliers, timings } = await findPlane(
    { data, dims },
    {
      ...settings.ground,
      invalid: 'skip',
      context,
      signal,
      onProgress: () => onProgress({ stage: 'ground', fraction: 0 }),
    },
  );
  if (!inliers.includes(0))
    throw new Error('Every point is ground. Lower its tolerance, or keep the ground.');
  const points = { data: data.map((value, at) => (inliers[Math.floor(at / 3)] ? Number.NaN : value)), dims };
  return { points, ground: inliers, milliseconds: timings.total };
}

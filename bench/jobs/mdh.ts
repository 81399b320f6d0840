import type { Job } from '../job.ts';

export default {
  call: 'mdh',
  options: { k: 50, maxOffsets: [0.01, 0.3, 0.6, 0.9] },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
} satisfies Job;

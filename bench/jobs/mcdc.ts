import type { Job } from '../job.ts';

export default {
  call: 'mcdc',
  options: { k: 50 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
} satisfies Job;

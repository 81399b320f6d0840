import type { Job } from '../job.ts';

export default {
  call: 'depddp',
  data: 'cloud',
  sizes: [100_000, 1_000_000],
} satisfies Job;

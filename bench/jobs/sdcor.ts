import type { Job } from '../job.ts';

export default {
  call: 'sdcor',
  data: 'cloud',
  sizes: [500_000, 5_000_000],
} satisfies Job;

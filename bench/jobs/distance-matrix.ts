import type { Job } from '../job.ts';

export default {
  call: 'distanceMatrix',
  data: 'cloud',
  sizes: [1000, 10_000],
} satisfies Job;

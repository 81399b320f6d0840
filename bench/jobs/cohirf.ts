import type { Job } from '../job.ts';

export default {
  call: 'cohirf',
  options: { k: 10 },
  data: 'wide',
  sizes: [10_000, 100_000],
} satisfies Job;

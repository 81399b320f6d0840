import type { Job } from '../job.ts';

export default {
  call: 'kDpc',
  options: { k: 50 },
  data: 'cloud',
  sizes: [10_000, 100_000],
  agree: { field: 'labels', minRandIndex: 0.99 },
} satisfies Job;

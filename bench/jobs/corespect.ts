import type { Job } from '../job.ts';

export default {
  call: 'corespect',
  options: { k: 100 },
  data: 'wide',
  sizes: [10_000, 100_000],
  agree: { field: 'labels', minRandIndex: 0.95 },
} satisfies Job;

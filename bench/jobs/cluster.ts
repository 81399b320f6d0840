import type { Job } from '../job.ts';

export default {
  call: 'cluster',
  options: {},
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'labels', minRandIndex: 0.999 },
} satisfies Job;

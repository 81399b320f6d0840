import type { Job } from '../job.ts';

export default {
  call: 'clusivat',
  options: { k: 50 },
  data: 'cloud',
  sizes: [1_000_000, 10_000_000],
  agree: { field: 'labels', minRandIndex: 0.9 },
} satisfies Job;

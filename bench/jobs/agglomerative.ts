import type { Job } from '../job.ts';

export default {
  call: 'agglomerative',
  options: { k: 50, linkage: 'ward' },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'labels', minRandIndex: 0.99 },
} satisfies Job;

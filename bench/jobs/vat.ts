import type { Job } from '../job.ts';

export default {
  call: 'vat',
  options: { k: 50 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'labels', minRandIndex: 0.9 },
} satisfies Job;

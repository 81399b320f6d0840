import type { Job } from '../job.ts';

export default {
  call: 'qmcPeaks',
  options: { k: 50, reduce: 'none' },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'labels', minRandIndex: 0.95 },
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'fuzzyCMeans',
  options: { k: 50, maxIterations: 20, tolerance: 0 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'labels', minRandIndex: 0.999 },
} satisfies Job;

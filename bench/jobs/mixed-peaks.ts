import type { Job } from '../job.ts';

export default {
  call: 'mixedPeaks',
  // One categorical column brings in the mixed dissimilarity, whose cost does not depend on the values.
  options: { k: 50, quantile: 0.005, categorical: [2] },
  data: 'cloud',
  sizes: [10_000, 100_000],
  agree: { field: 'labels', minRandIndex: 0.99 },
} satisfies Job;

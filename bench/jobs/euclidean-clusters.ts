import type { Job } from '../job.ts';

export default {
  call: 'euclideanClusters',
  options: { radius: 0.4, minClusterSize: 100 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'labels', minRandIndex: 0.999 },
} satisfies Job;

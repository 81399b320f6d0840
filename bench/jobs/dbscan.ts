import type { Job } from '../job.ts';

export default {
  call: 'dbscan',
  options: { radius: 0.4, minPoints: 10 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  peers: [{ name: 'scikit-learn DBSCAN', script: 'dbscan.py', packages: ['python3-sklearn'] }],
  // A border point in reach of two clusters goes to the nearer here, and to the earlier there.
  agree: { field: 'labels', minRandIndex: 0.99 },
} satisfies Job;

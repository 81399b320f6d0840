import type { Job } from '../job.ts';

// These centres would not fit a command line, so each contender draws its own and ends a little apart.
export default {
  call: 'kMeans',
  options: { k: 256, seeding: 'random', restarts: 1, maxIterations: 20, tolerance: 0 },
  data: 'wide',
  sizes: [10_000, 100_000],
  peers: [{ name: 'scikit-learn', script: 'sklearn-kmeans.py', packages: ['python3-sklearn'] }],
  agree: { field: 'inertia', tolerance: 0.1 },
} satisfies Job;

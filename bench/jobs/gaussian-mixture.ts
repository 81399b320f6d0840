import type { Job } from '../job.ts';

export default {
  call: 'gaussianMixture',
  options: { k: 50, maxIterations: 20, tolerance: 0 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  peers: [
    { name: 'scikit-learn', script: 'gaussian-mixture.py', packages: ['python3-sklearn'], maxSize: 100_000 },
  ],
  // The peer draws another start, and may end in another optimum.
  agree: { field: 'logLikelihood', tolerance: 0.02 },
} satisfies Job;

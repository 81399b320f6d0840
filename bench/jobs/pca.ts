import type { Job } from '../job.ts';

export default {
  call: 'pca',
  options: { dims: 10 },
  data: 'wide',
  sizes: [100_000, 1_000_000],
  peers: [{ name: 'scikit-learn', script: 'pca.py', packages: ['python3-sklearn'] }],
  agree: { field: 'explainedVariance', tolerance: 1e-3 },
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'silhouette',
  withLabels: true,
  data: 'cloud',
  sizes: [10_000, 100_000],
  peers: [{ name: 'scikit-learn', script: 'silhouette.py', packages: ['python3-sklearn'] }],
  agree: { field: 'value', tolerance: 1e-5 },
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'spectral',
  options: { k: 50 },
  data: 'cloud',
  sizes: [10_000, 100_000],
  agree: { field: 'eigenvalues', tolerance: 1e-3 },
} satisfies Job;

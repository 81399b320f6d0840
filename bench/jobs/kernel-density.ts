import type { Job } from '../job.ts';

export default {
  call: 'kernelDensity',
  options: { radius: 0.4 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'density', tolerance: 1e-3 },
} satisfies Job;

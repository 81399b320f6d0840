import type { Job } from '../job.ts';

export default {
  call: 'kMedoids',
  options: { k: 50 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'cost', tolerance: 0.01 },
} satisfies Job;

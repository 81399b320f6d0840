import type { Job } from '../job.ts';

export default {
  call: 'findPlane',
  options: { tolerance: 0.5 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'cafcm',
  options: { k: 10, dims: 20, maxIterations: 20 },
  data: 'wide',
  sizes: [10_000, 100_000],
} satisfies Job;

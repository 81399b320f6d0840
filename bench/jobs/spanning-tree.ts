import type { Job } from '../job.ts';

export default {
  call: 'spanningTree',
  options: { minPoints: 10 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'coreDistances', tolerance: 1e-5 },
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'randomProjection',
  options: { dims: 16 },
  data: 'wide',
  sizes: [100_000, 1_000_000],
  agree: { field: 'data', tolerance: 1e-5 },
} satisfies Job;

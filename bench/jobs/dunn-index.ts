import type { Job } from '../job.ts';

export default {
  call: 'dunnIndex',
  withLabels: true,
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'value', tolerance: 1e-5 },
} satisfies Job;

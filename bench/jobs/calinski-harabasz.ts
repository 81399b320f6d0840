import type { Job } from '../job.ts';

export default {
  call: 'calinskiHarabasz',
  withLabels: true,
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'value', tolerance: 1e-4 },
} satisfies Job;

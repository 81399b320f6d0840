import type { Job } from '../job.ts';

export default {
  call: 'aWard',
  options: { k: 50, minInitial: 50, weighted: true },
  data: 'cloud',
  sizes: [20_000, 200_000],
  agree: { field: 'labels', minRandIndex: 0.9 },
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'mutualNeighbors',
  options: { neighbors: 16 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'mutualCounts', maxDiffering: 1e-3 },
} satisfies Job;

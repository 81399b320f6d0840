import type { Job } from '../job.ts';

export default {
  call: 'nearestNeighbors',
  options: { neighbors: 16, approximate: true },
  data: 'wide',
  sizes: [5_000, 50_000],
} satisfies Job;

import type { Job } from '../job.ts';

export default {
  call: 'trajClusivat',
  options: { cellSize: 250 },
  data: 'tracks',
  sizes: [100_000, 1_000_000],
} satisfies Job;

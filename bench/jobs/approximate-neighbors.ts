import type { Job } from '../job.ts';
import { WIDE_NEIGHBORS } from '../peers.ts';

export default {
  call: 'nearestNeighbors',
  options: { neighbors: 16, approximate: true },
  data: 'wide',
  sizes: [5_000, 50_000],
  peers: WIDE_NEIGHBORS,
  agree: { field: 'indices', minRecall: 0.95 },
} satisfies Job;

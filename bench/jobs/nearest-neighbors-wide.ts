import type { Job } from '../job.ts';
import { WIDE_NEIGHBORS } from '../peers.ts';

export default {
  call: 'nearestNeighbors',
  options: { neighbors: 16 },
  data: 'wide',
  sizes: [5_000, 50_000],
  peers: WIDE_NEIGHBORS,
  // The peers expand the square, which loses a digit.
  agree: { field: 'distances', tolerance: 1e-4 },
} satisfies Job;

import type { Job } from '../job.ts';
import { TREE_NEIGHBORS } from '../peers.ts';

export default {
  call: 'nearestNeighbors',
  options: { neighbors: 16 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  peers: TREE_NEIGHBORS,
  agree: { field: 'distances', tolerance: 1e-5 },
} satisfies Job;

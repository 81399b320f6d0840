import type { Job } from '../job.ts';

export default {
  call: 'nearestNeighbors',
  options: { neighbors: 16 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  peers: [{ name: 'scipy cKDTree', script: 'ckdtree.py', packages: ['python3-scipy'] }],
  agree: { field: 'distances', tolerance: 1e-5 },
} satisfies Job;

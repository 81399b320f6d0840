import type { Job } from '../job.ts';

export default {
  call: 'densityPeaks',
  options: { density: 'knn', neighbors: 16, k: 50 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  // The peer does only the first step, so the labels are compared between Massif's two backends.
  peers: [{ name: 'scipy cKDTree, search alone', script: 'ckdtree.py', packages: ['python3-scipy'] }],
  agree: { field: 'labels', minRandIndex: 0.999 },
} satisfies Job;

import type { Job } from '../job.ts';
import { SCIPY_NEIGHBORS } from '../peers.ts';

export default {
  call: 'densityPeaks',
  options: { density: 'knn', neighbors: 16, k: 50 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  // The peer does only the first step, so the labels are compared between Massif's two backends.
  peers: [SCIPY_NEIGHBORS],
  agree: { field: 'labels', minRandIndex: 0.999 },
} satisfies Job;

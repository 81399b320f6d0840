import type { Job } from '../job.ts';

export default {
  call: 'privatePeaks',
  // Seeded, so that the backends can be compared.
  options: { k: 50, epsilon: 1, bounds: new Array(3).fill([-10, 110]), seed: 0 },
  data: 'cloud',
  sizes: [1_000_000, 10_000_000],
  agree: { field: 'labels', minRandIndex: 0.999 },
} satisfies Job;

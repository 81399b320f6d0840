import { firstRowsAsCenters } from '../fitted-options.ts';
import type { Job } from '../job.ts';
import { K_MEANS } from '../peers.ts';

export default {
  call: 'kMeans',
  options: { maxIterations: 20, tolerance: 0 },
  optionsFor: firstRowsAsCenters(256),
  data: 'wide',
  sizes: [10_000, 100_000],
  peers: K_MEANS,
  agree: { field: 'inertia', tolerance: 0.01 },
} satisfies Job;

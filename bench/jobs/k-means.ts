import { toNested } from '../../src/math/matrix.ts';
import { generators } from '../generators.ts';
import type { Job } from '../job.ts';

const start = generators.cloud(64);

export default {
  call: 'kMeans',
  options: { centers: toNested(start.data.map(Math.round), start.dims), maxIterations: 20, tolerance: 0 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  peers: [{ name: 'scikit-learn', script: 'sklearn-kmeans.py', packages: ['python3-sklearn'] }],
  agree: { field: 'inertia', tolerance: 0.01 },
} satisfies Job;

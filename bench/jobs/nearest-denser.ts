import type { Job } from '../job.ts';

export default {
  call: 'nearestDenser',
  // Denser towards the first axis's end, so that every point but one has a parent nearby.
  optionsFor: ({ data, dims, truth }) => ({ density: Array.from(truth, (_, row) => data[row * dims]) }),
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  agree: { field: 'parent', maxDiffering: 1e-4 },
} satisfies Job;

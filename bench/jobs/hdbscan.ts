import type { Job } from '../job.ts';

export default {
  call: 'hdbscan',
  options: { minClusterSize: 25 },
  data: 'cloud',
  // The peer stores every distance. At some other sizes it selects other clusters: see docs/methods/hdbscan.md.
  sizes: [10_000],
  peers: [{ name: 'R dbscan', script: 'hdbscan.R', packages: ['r-cran-dbscan'], maxSize: 10_000 }],
  agree: { field: 'labels', minRandIndex: 0.99 },
} satisfies Job;

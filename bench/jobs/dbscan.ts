import type { Job } from '../job.ts';
import { DBSCAN } from '../peers.ts';

export default {
  call: 'dbscan',
  options: { radius: 0.4, minPoints: 10 },
  data: 'cloud',
  sizes: [100_000, 1_000_000],
  peers: DBSCAN,
  agree: [
    // A pair that is the radius apart, to within f32, may fall on either side.
    { field: 'core', maxDiffering: 1e-4 },
    // A border point in reach of two clusters goes to the nearer here, and to the earlier there.
    { field: 'labels', minRandIndex: 0.99 },
  ],
} satisfies Job;

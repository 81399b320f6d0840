// The jobs that are run over a range of sizes.

import { evenRadius } from '../fitted-options.ts';
import type { Job } from '../job.ts';
import dbscan from '../jobs/dbscan.ts';
import densityPeaks from '../jobs/density-peaks.ts';
import kMeans from '../jobs/k-means.ts';
import { NANOFLANN, OPEN3D_DBSCAN, SKLEARN_K_MEANS } from '../peers.ts';

export const SWEEPS: Job[] = [
  { ...densityPeaks, peers: [{ ...NANOFLANN, name: 'nanoflann, search only', options: { neighbors: 16 } }] },
  { ...dbscan, options: { minPoints: 10 }, optionsFor: evenRadius, peers: [OPEN3D_DBSCAN] },
  { ...kMeans, peers: [SKLEARN_K_MEANS] },
];

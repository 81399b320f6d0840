// The jobs on which Massif is to lead, and by how much.

import { evenRadius } from '../fitted-options.ts';
import type { Job } from '../job.ts';
import approximateNeighbors from '../jobs/approximate-neighbors.ts';
import dbscan from '../jobs/dbscan.ts';
import densityPeaks from '../jobs/density-peaks.ts';
import hdbscan from '../jobs/hdbscan.ts';
import kMeans from '../jobs/k-means.ts';
import kMeansWide from '../jobs/k-means-wide.ts';
import neighbors from '../jobs/nearest-neighbors.ts';
import neighborsWide from '../jobs/nearest-neighbors-wide.ts';
import { DENSITY_CLUSTERING, ML_KMEANS, PYTHON_HDBSCAN } from '../peers.ts';
import type { Scan } from './scan.ts';

export interface Row {
  title: string;
  job: Job;
  size: number;
  /** In place of the job's own points. */
  scan?: Scan;
  /** How many times as fast as the best peer `auto` is to be. */
  goal: number;
  /** The same for `gpu`, even on a software adapter. */
  gpuGoal?: number;
  /** The most that `auto` is to take of that peer's memory. */
  memoryGoal?: number;
  /** It runs only if the row before had no peer. At other sizes its peer may select other clusters. */
  standsIn?: boolean;
}

const ON_SCANS_TOO: Row[] = [
  { title: '16 neighbours', job: neighbors, size: 1e6, goal: 1.5, gpuGoal: 1 },
  { title: 'densityPeaks', job: densityPeaks, size: 1e6, goal: 2, gpuGoal: 1 },
  { title: 'DBSCAN', job: dbscan, size: 1e6, goal: 8, gpuGoal: 1, memoryGoal: 0.5 },
];

const OTHERS: Row[] = [
  { title: 'HDBSCAN', job: { ...hdbscan, peers: PYTHON_HDBSCAN }, size: 2e5, goal: 5, gpuGoal: 1 },
  { title: 'HDBSCAN', job: hdbscan, size: 1e4, goal: 5, gpuGoal: 1, standsIn: true },
  { title: 'k-means, k = 64', job: kMeans, size: 1e6, goal: 2, gpuGoal: 1 },
  { title: 'k-means, k = 256', job: kMeansWide, size: 1e5, goal: 1 },
  { title: '16 neighbours, exact', job: neighborsWide, size: 5e4, goal: 1 },
  { title: '16 neighbours, approximate', job: approximateNeighbors, size: 5e4, goal: 3 },
  { title: 'k-means, k = 64', job: { ...kMeans, peers: [ML_KMEANS] }, size: 1e5, goal: 10 },
  {
    title: 'DBSCAN',
    job: { ...dbscan, optionsFor: evenRadius, peers: [DENSITY_CLUSTERING] },
    size: 2e4,
    goal: 100,
  },
];

function onScan(row: Row, scan: Scan): Row {
  const { job } = row;
  const options = job.call === 'dbscan' ? { ...job.options, radius: scan.radius } : job.options;
  return { ...row, job: { ...job, options }, scan, size: scan.count };
}

export function headlineRows(scan: Scan | undefined): Row[] {
  return [...ON_SCANS_TOO, ...OTHERS, ...(scan ? ON_SCANS_TOO.map((row) => onScan(row, scan)) : [])];
}

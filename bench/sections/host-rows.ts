// The calls whose host's part is measured, and the goals that some of them have.

import { evenRadius } from '../fitted-options.ts';
import type { Job } from '../job.ts';
import { JOB_NAMES, loadJob } from '../job-list.ts';
import approximateNeighbors from '../jobs/approximate-neighbors.ts';
import dbscan from '../jobs/dbscan.ts';
import densityPeaks from '../jobs/density-peaks.ts';
import hdbscan from '../jobs/hdbscan.ts';
import kMeans from '../jobs/k-means.ts';
import neighbors from '../jobs/nearest-neighbors.ts';

export interface HostRow {
  /** What the filters see. */
  name: string;
  job: Job;
  size: number;
  /** The least ceiling, or the most waits. */
  goal?: { ceiling: number } | { waits: number };
}

const ON_CLOUD: [name: string, job: Job, ceiling: number, waits: number][] = [
  ['nearest-neighbors', neighbors, 6, 3],
  ['density-peaks', densityPeaks, 12, 4],
  ['dbscan', { ...dbscan, optionsFor: evenRadius }, 5, 4],
  ['k-means', { ...kMeans, options: { k: 64 }, optionsFor: undefined }, 6, 6],
  ['hdbscan', { ...hdbscan, options: { minClusterSize: 50, minPoints: 10 } }, 12, 8],
];

const WITH_GOALS: HostRow[] = [
  ...ON_CLOUD.map(([name, job, ceiling]) => ({ name: `ceiling-${name}`, job, size: 1e6, goal: { ceiling } })),
  { name: 'ceiling-approximate-neighbors', job: approximateNeighbors, size: 5e4, goal: { ceiling: 10 } },
  ...ON_CLOUD.map(([name, job, , waits]) => ({ name: `waits-${name}`, job, size: 2e4, goal: { waits } })),
  {
    name: 'waits-exact-neighbors',
    job: { ...neighbors, data: 'embeddings' },
    size: 1500,
    goal: { waits: 6 },
  },
];

/** A software adapter has to get through every job several times. */
const LARGEST_SIZE = 5e4;

/** The rows with goals, then every job but those on data that has to be installed. */
export async function hostRows(): Promise<HostRow[]> {
  const rows = await Promise.all(
    JOB_NAMES.map(async (name) => {
      const job = await loadJob(name);
      return { name, job, size: Math.min(job.sizes[0] / 2, LARGEST_SIZE) };
    }),
  );
  return [...WITH_GOALS, ...rows.filter(({ job }) => job.data !== 'fashion')];
}

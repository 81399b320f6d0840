import type { PointSet } from '../../../data/point-set.ts';
import { sum } from '../../../math/statistics.ts';
import { hostPass } from '../../cpu/host-pass.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePass } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { gapUnit } from './assign.ts';
import { type Clusters, type PowerSums, powerSumsOnCpu, powerSumsOnGpu } from './sums.ts';

/** Each has a row of columns for each cluster. */
export interface CenterFit {
  readonly centers: Float64Array;
  /** Σ |value − centre|^p. */
  readonly dispersions: Float64Array;
}

/** A centre is then within 2⁻¹³ of its cluster's range. */
const BISECTIONS = 12;

type Request = [points: PointSet, members: readonly Uint32Array[], p: number];

function clustersOf(...[points, members, p]: Request): Clusters {
  return { points, members, unit: gapUnit(points.extent, p) };
}

/** The sum is convex in the centre, so its slope changes sign once between the least and greatest value. */
async function bisect(sums: PowerSums, ...[{ data, dims }, members, p]: Request): Promise<CenterFit> {
  const low = new Float64Array(members.length * dims).fill(Infinity);
  const high = new Float64Array(members.length * dims).fill(-Infinity);
  members.forEach((own, cluster) => {
    for (const row of own) {
      for (let column = 0, at = cluster * dims; column < dims; column++, at++) {
        low[at] = Math.min(low[at], data[row * dims + column]);
        high[at] = Math.max(high[at], data[row * dims + column]);
      }
    }
  });
  const middles = (): Float64Array => low.map((end, at) => (end + high[at]) / 2);
  for (let step = 0; step < BISECTIONS; step++) {
    const tried = middles();
    const slopes = await sums.about(tried, p - 1, true);
    for (let at = 0; at < tried.length; at++) (slopes[at] > 0 ? high : low)[at] = tried[at];
  }
  const centers = middles();
  return { centers, dispersions: await sums.about(centers, p, false) };
}

async function centersOnCpu(cpu: CpuSession, ...request: Request): Promise<CenterFit> {
  return bisect(await powerSumsOnCpu(cpu, clustersOf(...request)), ...request);
}

/** For each cluster and column, the c of least Σ |value − c|^p. No cluster may be empty. */
export const minkowskiCenters = definePass('minkowskiCenters', {
  gpu: async (gpu: GpuSession, ...request: Request) =>
    bisect(await powerSumsOnGpu(gpu, clustersOf(...request)), ...request),
  cpu: centersOnCpu,
});
export const minkowskiCentersOnHost = hostPass('minkowskiCenters', centersOnCpu);

/** Each point in turn stands in for every centre. */
async function sumFromEachPoint(sums: PowerSums, ...[points, members, p]: Request): Promise<Float64Array> {
  const { data, dims, count } = points;
  const totals = new Float64Array(count * members.length);
  for (let first = 0; first < count; first += sums.mostSets) {
    const pairs = Math.min(sums.mostSets, count - first) * members.length;
    const centers = new Float64Array(pairs * dims);
    for (let pair = 0; pair < pairs; pair++) {
      const row = first + Math.floor(pair / members.length);
      centers.set(data.subarray(row * dims, (row + 1) * dims), pair * dims);
    }
    const found = await sums.about(centers, p, false);
    for (let pair = 0; pair < pairs; pair++)
      totals[first * members.length + pair] = sum(found.subarray(pair * dims, (pair + 1) * dims));
  }
  return totals;
}

/** For each point and cluster, the sum of Σ |gap|^p to the cluster's points. Quadratic: give it a sample. */
export const minkowskiTotals = definePass('minkowskiTotals', {
  gpu: async (gpu: GpuSession, ...request: Request) =>
    sumFromEachPoint(await powerSumsOnGpu(gpu, clustersOf(...request), request[0].count), ...request),
  cpu: async (cpu: CpuSession, ...request: Request) =>
    sumFromEachPoint(await powerSumsOnCpu(cpu, clustersOf(...request)), ...request),
});

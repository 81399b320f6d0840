// PAM's search: swaps a medoid for another point while that lowers the cost. One pass rates all
// swaps, and the promising ones are then tried in turn, so that a pass yields many.

import type { Engine } from '../../../backend/engine.ts';
import { allDistances } from '../../../backend/passes/all-distances.ts';
import { bestSwaps, type Service, type Swaps } from '../../../backend/passes/best-swaps.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, pairDistance, selectRows } from '../../../data/point-set.ts';
import { ascendingOrder } from '../../../math/order.ts';
import { range } from '../../../math/statistics.ts';
import { roundShare } from '../../../stages/medoids.ts';

/** A swap must save this share of the cost. Less could be rounding, and the search could then cycle. */
const LEAST_SAVING = 5e-7;
/** Distances from candidates that are held at a time. */
const BAND_ENTRIES = 2 ** 22;

/** Medoids, and each point's nearest two. */
class Medoids implements Service {
  readonly clusterCount: number;
  readonly labels: Int32Array;
  readonly nearest: Float32Array;
  readonly second: Float32Array;
  readonly weights: Float64Array;
  readonly rows: Int32Array;
  private readonly secondLabels: Int32Array;
  private readonly points: PointSet;

  constructor(points: PointSet, weights: Float64Array, rows: Int32Array, { indices, distances }: Neighbors) {
    this.points = points;
    this.weights = weights;
    this.rows = rows.slice();
    this.clusterCount = rows.length;
    this.labels = indices.filter((_, at) => at % 2 === 0);
    this.secondLabels = indices.filter((_, at) => at % 2 === 1);
    this.nearest = distances.filter((_, at) => at % 2 === 0);
    this.second = distances.filter((_, at) => at % 2 === 1);
  }

  /** Makes `candidate`, which is at `distances` from the points, a medoid if that pays. */
  trySwap(candidate: number, distances: Float32Array): boolean {
    const { labels, nearest, second, weights } = this;
    const losses = new Float64Array(this.clusterCount);
    let gain = 0;
    let cost = 0;
    for (let row = 0; row < labels.length; row++) {
      const change = weights[row] * (Math.min(distances[row], second[row]) - nearest[row]);
      if (change < 0) gain -= change;
      else losses[labels[row]] += change;
      cost += weights[row] * nearest[row];
    }
    const leastLoss = range(losses)[0];
    if (gain - leastLoss <= LEAST_SAVING * cost) return false;
    const replaced = losses.indexOf(leastLoss);
    this.rows[replaced] = candidate;
    for (let row = 0; row < labels.length; row++) {
      if (labels[row] === replaced || this.secondLabels[row] === replaced) this.serveAfresh(row);
      else this.offer(row, replaced, distances[row]);
    }
    return true;
  }

  private serveAfresh(row: number): void {
    this.nearest[row] = this.second[row] = Infinity;
    for (let cluster = 0; cluster < this.clusterCount; cluster++)
      this.offer(row, cluster, pairDistance(this.points, row, this.rows[cluster]));
  }

  private offer(row: number, cluster: number, distance: number): void {
    const { labels, secondLabels, nearest, second } = this;
    if (distance >= second[row]) return;
    const isNearest = distance < nearest[row];
    second[row] = isNearest ? nearest[row] : distance;
    secondLabels[row] = isNearest ? labels[row] : cluster;
    if (!isNearest) return;
    nearest[row] = distance;
    labels[row] = cluster;
  }
}

/** The best saving swap from each cluster and the best for each medoid, best first. Others would mostly repeat them. */
function shortlist({ labels, clusterCount }: Service, { change, replaces }: Swaps): number[] {
  const hasOffered = new Uint8Array(clusterCount);
  const isChallenged = new Uint8Array(clusterCount);
  const candidates: number[] = [];
  for (const row of ascendingOrder(change)) {
    if (change[row] >= 0) break;
    if (hasOffered[labels[row]] && isChallenged[replaces[row]]) continue;
    hasOffered[labels[row]] = isChallenged[replaces[row]] = 1;
    candidates.push(row);
  }
  return candidates;
}

/** Gives the medoids after one pass, or nothing if no swap pays. */
async function swapRound(
  engine: Engine,
  points: PointSet,
  weights: Float64Array,
  rows: Int32Array,
): Promise<Int32Array | undefined> {
  const { count } = points;
  const medoids = new Medoids(
    points,
    weights,
    rows,
    await findNeighbors(engine, selectRows(points, rows), 2, points),
  );
  const candidates = shortlist(medoids, await bestSwaps(engine, points, medoids));
  let hasSwapped = false;
  while (candidates.length > 0) {
    const band = candidates.splice(0, Math.ceil(BAND_ENTRIES / count));
    const distances = await allDistances(engine, selectRows(points, band), points);
    for (const [at, candidate] of band.entries())
      if (medoids.trySwap(candidate, distances.subarray(at * count, (at + 1) * count))) hasSwapped = true;
  }
  return hasSwapped ? medoids.rows : undefined;
}

export async function swapMedoids(
  engine: Engine,
  points: PointSet,
  weights: Float64Array,
  start: Int32Array,
  maxIterations: number,
): Promise<{ medoids: Int32Array; converged: boolean }> {
  let medoids = start;
  for (let round = 0; round < maxIterations; round++) {
    const better = await engine.stage(
      'swap',
      roundShare(round),
      () => swapRound(engine, points, weights, medoids),
      3,
    );
    if (!better) return { medoids, converged: true };
    medoids = better;
  }
  return { medoids, converged: false };
}

import type { Engine } from '../backend/engine.ts';
import { findNeighbors } from '../backend/passes/neighbors/neighbors.ts';
import { firstCopies } from '../data/copies.ts';
import { type PointSet, selectRows } from '../data/point-set.ts';
import { clusterMembers, type Partition } from '../math/labels.ts';
import { ascendingOrder } from '../math/order.ts';
import { sumsWithinClusters } from './scores/within-clusters.ts';

export interface MedoidClusters extends Partition {
  /** The row of each cluster's medoid. */
  readonly medoids: Int32Array;
  /** From each point to its medoid, and their weighted sum. */
  readonly distances: Float32Array;
  readonly cost: number;
}

export interface MedoidUpdate {
  readonly weights?: ArrayLike<number>;
  /** Only this many members, those nearest to a medoid, may succeed it. All may by default. */
  readonly candidates?: number;
}

/** Gives each point to its nearest medoid, the first of equals. A medoid keeps itself. */
export async function assignToMedoids(
  engine: Engine,
  points: PointSet,
  medoids: Int32Array,
  weights?: ArrayLike<number>,
): Promise<MedoidClusters> {
  const { indices: labels, distances } = await findNeighbors(engine, selectRows(points, medoids), 1, points);
  for (const [cluster, row] of medoids.entries()) labels[row] = cluster;
  let cost = 0;
  for (let row = 0; row < points.count; row++) cost += distances[row] * (weights?.[row] ?? 1);
  return { labels, clusterCount: medoids.length, medoids, distances, cost };
}

/** For each cluster, the member with the least summed distance to the rest. Ties go to the lowest row. */
async function updateMedoids(
  engine: Engine,
  points: PointSet,
  clusters: MedoidClusters,
  { weights, candidates = Infinity }: MedoidUpdate = {},
): Promise<Int32Array> {
  const { labels, distances } = clusters;
  const copies = firstCopies(points);
  const asks = new Uint8Array(points.count);
  const isTaken = new Uint8Array(points.count);
  const takenCount = new Uint32Array(clusters.clusterCount);
  for (const row of ascendingOrder(distances)) {
    if (isTaken[copies[row]] || takenCount[labels[row]] >= candidates || weights?.[row] === 0) continue;
    asks[row] = isTaken[copies[row]] = 1;
    takenCount[labels[row]]++;
  }
  const members = clusterMembers(clusters);
  const sums = await sumsWithinClusters(engine, points, members, { weights, asks });
  return Int32Array.from(members, (rows) =>
    rows.reduce((best, row) => (sums[row] < sums[best] ? row : best)),
  );
}

/** Assigns points and updates medoids in turn, until none moves or a round saves less than `tolerance` of the cost. */
export async function alternateMedoids(
  engine: Engine,
  points: PointSet,
  medoids: Int32Array,
  options: MedoidUpdate & { readonly maxIterations: number; readonly tolerance?: number },
): Promise<MedoidClusters> {
  const { weights, maxIterations, tolerance = 0 } = options;
  let clusters = await assignToMedoids(engine, points, medoids, weights);
  for (let round = 0; round < maxIterations; round++) {
    const before = clusters;
    const move = async (): Promise<MedoidClusters> => {
      const moved = await updateMedoids(engine, points, before, options);
      const stays = moved.every((row, cluster) => row === before.medoids[cluster]);
      return stays ? before : assignToMedoids(engine, points, moved, weights);
    };
    clusters = await engine.stage('medoids', roundShare(round), move, 2);
    if (clusters === before || before.cost - clusters.cost < tolerance * before.cost) break;
  }
  return clusters;
}

/** A round's share of the progress bar, in a loop that usually ends within ten. */
export function roundShare(round: number): number {
  return 0.2 * 0.75 ** round;
}

import type { Engine } from '../../../backend/engine.ts';
import { allDistances } from '../../../backend/passes/all-distances.ts';
import { clusterDistances } from '../../../backend/passes/cluster-distances.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { clusterMembers, type Partition } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import { range } from '../../../math/statistics.ts';
import { silhouetteWidth } from '../../../stages/scores/silhouette.ts';
import type { Balls } from './balls.ts';

/** The balls that are kept, and the cluster of each. With no ball, all points are one cluster. */
export interface Choice extends Partition {
  readonly balls: Balls;
  readonly kept: Uint32Array;
  /** The mean silhouette with the first one, two, … centres. */
  readonly silhouettes: Float64Array;
}

/** A new centre only draws points to itself, so the sums of distances are mended for those alone. */
async function prefixSilhouettes(
  engine: Engine,
  points: PointSet,
  centers: Uint32Array,
  radii: Float32Array,
): Promise<Float64Array> {
  const { count } = points;
  const width = centers.length;
  const silhouettes = new Float64Array(width);
  if (width < 2) return silhouettes;
  const distances = await allDistances(engine, points, selectRows(points, centers));
  const least = new Float64Array(count).fill(Infinity);
  const labels = new Int32Array(count);
  const sizes = new Int32Array(width);
  const sums = Array.from(labels, () => new Float64Array(width));
  for (let center = 0; center < width; center++) {
    const leaving = new Int32Array(count).fill(-1);
    for (let row = 0; row < count; row++) {
      const relative = distances[row * width + center] / radii[centers[center]];
      if (relative >= least[row]) continue;
      least[row] = relative;
      leaving[row] = labels[row];
      if (center > 0) sizes[labels[row]]--;
      sizes[center]++;
      labels[row] = center;
    }
    await clusterDistances(engine, points, {
      members: clusterMembers({ labels: leaving, clusterCount: Math.max(center, 1) }),
      statistic: 'sum',
      queries: points,
      collect(row, moved) {
        for (let from = 0; from < moved.length; from++) {
          sums[row][center] += moved[from];
          if (center > 0) sums[row][from] -= moved[from];
        }
      },
    });
    const present = sizes.subarray(0, center + 1);
    for (let row = 0; row < count; row++)
      silhouettes[center] += silhouetteWidth(sums[row], present, labels[row]) / count;
  }
  return silhouettes;
}

/** Each kept ball is a cluster of its own. */
export function separately(
  balls: Balls,
  kept: Uint32Array,
  silhouettes: Float64Array = new Float64Array(),
): Choice {
  const labels = new Int32Array(sequence(kept.length));
  return { balls, kept, labels, clusterCount: Math.max(kept.length, 1), silhouettes };
}

/** The fullest balls that share no point: `k` of them, or as many as give the best silhouette. */
export async function convexChoice(
  engine: Engine,
  points: PointSet,
  balls: Balls,
  { k, maxClusters }: { k?: number; maxClusters: number },
  scored: boolean,
): Promise<Choice> {
  const centers = balls.disjoint(balls.cover(), k ?? maxClusters);
  if (k !== undefined && !scored) return separately(balls, centers);
  const silhouettes = await engine.stage(
    'silhouettes',
    1,
    () => prefixSilhouettes(engine, points, centers, balls.radii),
    centers.length + 1,
  );
  if (k !== undefined || centers.length < 2) return separately(balls, centers, silhouettes);
  const best = silhouettes.indexOf(range(silhouettes.subarray(1))[1], 1);
  return separately(balls, centers.subarray(0, best + 1), silhouettes);
}

/** All balls of the cover, with a cluster for each chain of them. */
export function connectedChoice(balls: Balls): Choice {
  const kept = balls.cover();
  const { labels, clusterCount } = balls.chains(kept);
  return { balls, kept, labels, clusterCount: Math.max(clusterCount, 1), silhouettes: new Float64Array() };
}

/** The place of the best of several choices; the first of equals. */
export function bestChoice(choices: readonly Choice[], convex: boolean, k?: number): number {
  const scores = choices.map(({ clusterCount, silhouettes }) => {
    if (clusterCount < 2) return -Infinity;
    if (!convex) return choices.filter((other) => other.clusterCount === clusterCount).length;
    // A silhouette spans 2, so no choice that falls short of k beats one that comes nearer.
    return (silhouettes[clusterCount - 1] ?? 0) + (k === undefined ? 0 : 2 * clusterCount);
  });
  return scores.indexOf(range(scores)[1]);
}

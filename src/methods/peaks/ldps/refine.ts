import { toCallerCoordinates } from '../../../data/frame.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import type { Input } from '../../../define/function.ts';
import type { Clustering } from '../../../define/method.ts';
import { indicesWhere, sequence } from '../../../math/order.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { fitKMeans } from '../../../stages/k-means/fit.ts';
import { bestSeeds } from '../../../stages/k-means/peak-seeding.ts';
import type { MedoidRun, Space } from './space.ts';

export interface Refined extends Clustering {
  /** The rows from which the kept run started, by falling score. */
  readonly seeds: Int32Array;
  /** The centre of each cluster, in the caller's coordinates. */
  readonly centers: number[][];
  /** With 'medoids': the row of each cluster's medoid. */
  readonly medoids?: Int32Array;
  /** The squared distances to the centres, or the sample's dissimilarities to its medoids, summed. */
  readonly cost: number;
  /** The rounds of the run that was kept. */
  readonly iterations: number;
}

/** What the search leaves to be refined. */
export interface Start {
  readonly k: number;
  readonly space: Space;
  readonly sample: PointSet;
  /** The row of each sampled point. */
  readonly rows: Uint32Array;
  /** Places in the sample. */
  readonly seedSets: readonly Uint32Array[];
  /** For each row, 1 for an outlier. */
  readonly outliers: Uint8Array;
}

/** The sampled points that are no outliers, and the seeds by their places among those. */
function withoutOutliers({ rows, seedSets, outliers }: Start) {
  const members = indicesWhere(rows.length, (place) => !outliers[rows[place]]);
  const memberAt = new Uint32Array(rows.length);
  for (const [member, place] of members.entries()) memberAt[place] = member;
  return {
    members,
    seedSets: seedSets.map((seeds) => seeds.map((place) => memberAt[place])),
    toRows: (chosen: ArrayLike<number>): Int32Array =>
      Int32Array.from(chosen, (member) => rows[members[member]]),
  };
}

/** LDPS-means. With no iterations, each point goes to its nearest seed. */
export async function refineMeans(
  { engine, points, frame }: Input,
  start: Start,
  maxIterations: number,
): Promise<Refined> {
  const { members, seedSets, toRows } = withoutOutliers(start);
  const inliers = indicesWhere(points.count, (row) => !start.outliers[row]);
  const settings = { k: start.k, maxIterations, tolerance: 0 };
  const { seeds, centers } = await bestSeeds(
    engine,
    selectRows(start.sample, members),
    seedSets,
    inliers.length,
    settings,
  );
  const rest = inliers.length < points.count ? selectRows(points, inliers) : points;
  const fit = await fitKMeans(engine, rest, { ...settings, centers, strictBackend: true });
  const { clusterCount, iterations } = fit;
  const labels = new Int32Array(points.count).fill(-1);
  for (let i = 0; i < inliers.length; i++) labels[inliers[i]] = fit.labels[i];
  return {
    labels,
    clusterCount,
    seeds: toRows(seeds),
    centers: toCallerCoordinates(frame, fit.centers.data),
    cost: fit.inertia,
    iterations,
    model: exemplarModel(frame, fit.centers, new Int32Array(sequence(clusterCount)), clusterCount),
  };
}

/** LDPS-medoids. The run that reaches the most points is kept, and of those the cheapest. */
export async function refineMedoids(
  { engine, points, frame }: Input,
  start: Start,
  maxIterations: number,
): Promise<Refined> {
  const { space, sample, rows, outliers } = start;
  const { members, seedSets, toRows } = withoutOutliers(start);
  const runs: (MedoidRun & { seeds: Uint32Array; reached: Uint32Array })[] = [];
  for (const seeds of seedSets) {
    const run = await engine.stage('try', 0.9 / seedSets.length, () =>
      space.alternate(members, new Int32Array(seeds), maxIterations),
    );
    runs.push({ ...run, seeds, reached: indicesWhere(members.length, (member) => run.labels[member] >= 0) });
  }
  const [best] = runs.sort((a, b) => b.reached.length - a.reached.length || a.cost - b.cost);
  const anchors = best.reached.map((member) => members[member]);
  const anchorLabels = Int32Array.from(best.reached, (member) => best.labels[member]);
  const { indices } = await space.nearest(anchors);
  const labels = indices.map((anchor, row) => (outliers[row] ? -1 : anchorLabels[anchor]));
  for (const [anchor, place] of anchors.entries()) labels[rows[place]] = anchorLabels[anchor];
  const medoids = toRows(best.medoids);
  return {
    labels,
    clusterCount: medoids.length,
    seeds: toRows(best.seeds),
    medoids,
    centers: toCallerCoordinates(frame, selectRows(points, medoids).data),
    cost: best.cost,
    iterations: best.iterations,
    model: exemplarModel(frame, selectRows(sample, anchors), anchorLabels, medoids.length),
  };
}

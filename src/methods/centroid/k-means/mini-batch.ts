import type { Engine } from '../../../backend/engine.ts';
import { lloyd, lloydOnHost } from '../../../backend/passes/lloyd/lloyd.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { type ClusterSums, columnVariances, sumsByLabel } from '../../../math/cluster-statistics.ts';
import { indicesWhere } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { mean } from '../../../math/statistics.ts';
import {
  DEFAULT_ITERATIONS,
  DEFAULT_TOLERANCE,
  fitKMeans,
  fitResident,
  isSmallWork,
  type KMeansOptions,
  type ResidentFit,
} from '../../../stages/k-means/fit.ts';
import { putOnSphere } from './sphere.ts';

/** The start is fitted to a sample of this many batches, or points for each centre if that is more. */
const START = { batches: 3, pointsEach: 10, iterations: 10 };

/** Makes each centre the mean of all that it has been given so far. */
function takeIn(centers: Float64Array, seen: Float64Array, { sums, masses }: ClusterSums): void {
  const dims = centers.length / seen.length;
  masses.forEach((mass, center) => {
    if (mass === 0) return;
    seen[center] += mass;
    for (let at = center * dims; at < (center + 1) * dims; at++)
      centers[at] += (sums[at] - mass * centers[at]) / seen[center];
  });
}

/** Mini-batch k-means (Sculley, 2010). An iteration is one batch; all points are assigned only at the end. */
export async function fitMiniBatch(
  engine: Engine,
  points: PointSet,
  options: KMeansOptions,
  batchSize: number,
): Promise<ResidentFit> {
  const { k, weights, sphere, random = new Random(0) } = options;
  const { maxIterations = DEFAULT_ITERATIONS, tolerance = DEFAULT_TOLERANCE } = options;
  const { dims } = points;
  const eligible = indicesWhere(points.count, (row) => weights?.[row] !== 0);
  const subset = (picks: Uint32Array) => {
    const rows = picks.map((pick) => eligible[pick]);
    return {
      points: selectRows(points, rows),
      weights: weights && Float64Array.from(rows, (row) => weights[row]),
    };
  };
  const sample = subset(
    random.sample(eligible.length, Math.max(START.batches * batchSize, START.pointsEach * k)),
  );
  const start =
    options.centers ??
    (
      await fitKMeans(engine, sample.points, {
        ...options,
        weights: sample.weights,
        maxIterations: Math.min(maxIterations, START.iterations),
      })
    ).centers.data;

  // Centres that the sample had no place for start as copies, and are moved at the end as empty ones.
  const centers = Float64Array.from({ length: k * dims }, (_, at) => start[at % start.length]);
  const seen = new Float64Array(k);
  const leastShift = tolerance * mean(columnVariances(sample.points, sample.weights));
  const size = Math.min(batchSize, eligible.length);
  const assign = isSmallWork(engine, size * k * dims) ? lloydOnHost : lloyd;
  let iterations = 0;
  for (let shift = Infinity; iterations < maxIterations && shift >= leastShift; iterations++) {
    const batch = subset(new Uint32Array(size).map(() => random.below(eligible.length)));
    const run = { centers: Float32Array.from(centers), firstColumn: 0, maxIterations: 0, tolerance: 0 };
    const [{ labels }] = await assign(engine, batch.points, [run], { dims });
    takeIn(centers, seen, sumsByLabel(batch.points, { labels, clusterCount: k }, batch.weights));
    if (sphere) putOnSphere(centers, sphere);
    shift = centers.reduce((total, value, at) => total + (value - run.centers[at]) ** 2, 0);
    await engine.tick(iterations / maxIterations);
  }
  const fit = await fitResident(engine, points, {
    ...options,
    centers: Float32Array.from(centers),
    maxIterations: 0,
  });
  return { ...fit, iterations };
}

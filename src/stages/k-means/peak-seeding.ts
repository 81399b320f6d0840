// Apart from seeding.ts, since it runs k-means itself, and so that other users of k-means do not bundle it.

import type { Engine } from '../../backend/engine.ts';
import { refuseAbove } from '../../data/limits.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import { range } from '../../math/statistics.ts';
import { pointDissimilarity } from '../peak-search/dissimilarity.ts';
import { searchPeaks } from '../peak-search/search.ts';
import { bestFit, fitKMeansBatch, type KMeansOptions } from './fit.ts';

/** The search makes a dozen passes over all pairs of its sample. */
export const PEAK_SAMPLE = { usual: 20_000, pointsEach: 10, most: 200_000 };

export function peakSampleSize(k = 1, usual = PEAK_SAMPLE.usual): number {
  return Math.max(usual, PEAK_SAMPLE.pointsEach * k);
}

/** Centres that had no place start as copies, and are moved as empty ones. */
function padCenters({ data, dims }: PointSet, k: number): Float32Array {
  return new Float32Array(k * dims).map((_, at) => data[at % data.length]);
}

/**
 * Runs k-means on the sample from each set of its rows. Gives the set that ends with the least inertia,
 * and the centres with which to start on all `pointCount` points.
 */
export async function bestSeeds(
  engine: Engine,
  sample: PointSet,
  seedSets: readonly Uint32Array[],
  pointCount: number,
  options: KMeansOptions,
): Promise<{ seeds: Uint32Array; centers: Float32Array }> {
  const k = Math.min(options.k, pointCount);
  const startFrom = (seeds: Uint32Array) => ({ seeds, centers: padCenters(selectRows(sample, seeds), k) });
  const whole = sample.count === pointCount;
  if (whole && seedSets.length === 1) return startFrom(seedSets[0]);
  const runs = seedSets.map((seeds) => ({
    k: seeds.length,
    centers: selectRows(sample, seeds).data,
    random: new Random(0),
  }));
  const fits = await fitKMeansBatch(engine, sample, runs, options);
  const best = bestFit(fits);
  return whole
    ? startFrom(seedSets[best])
    : { seeds: seedSets[best], centers: padCenters(fits[best].centers, k) };
}

/** Starting centres from the local density peaks. Each of the `restarts` is a different set of peaks. */
export async function peakCenters(
  engine: Engine,
  points: PointSet,
  options: KMeansOptions,
): Promise<Float32Array> {
  const { k, weights, restarts, random = new Random(0) } = options;
  const eligible = indicesWhere(points.count, (row) => weights?.[row] !== 0);
  const size = Math.min(eligible.length, peakSampleSize(k));
  refuseAbove(
    `The sample of the seeding 'ldps'`,
    size,
    PEAK_SAMPLE.most,
    `a smaller "k", or the seeding 'auto'`,
  );
  const rows = random.sample(eligible.length, size).map((pick) => eligible[pick]);
  // On a sphere, k-means goes by chords.
  const sample: PointSet = { ...selectRows(points, rows), metric: 'euclidean' };
  const heaviest = weights ? range(weights)[1] : 1;
  const shares = weights && Float64Array.from(rows, (row) => weights[row] / heaviest);
  const { seedSets } = await searchPeaks(engine, await pointDissimilarity(engine, sample, shares), {
    k,
    restarts,
  });
  return (await bestSeeds(engine, sample, seedSets, points.count, { ...options, weights: shares })).centers;
}

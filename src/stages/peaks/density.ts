import type { Column } from '../../backend/columns/column.ts';
import type { AnyPoints } from '../../backend/columns/points.ts';
import { readColumn } from '../../backend/columns/read.ts';
import type { Engine } from '../../backend/engine.ts';
import { tidied } from '../../backend/engine.ts';
import { distanceQuantile } from '../../backend/passes/distance-quantile.ts';
import type { KernelSum } from '../../backend/passes/kernel-sum.ts';
import type { NeighborPairs, Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { inverseMeanDistances, tiedSums } from '../../backend/passes/point-density.ts';
import { optionError } from '../../data/errors.ts';
import { neighborCount } from '../../define/common-options.ts';
import { choice, integer, number, type Resolved } from '../../define/options.ts';
import { clamp } from '../../math/statistics.ts';
import { approximateOption, listedPairs } from '../graph/neighbor-lists.ts';

export const radiusOptions = {
  radius: number({ above: 0, below: Infinity, help: 'The cut-off distance; from "quantile" if not given' }),
  quantile: number({
    above: 0,
    max: 1,
    help: 'The share of all pairs that lie within the radius; by default 2 %, but at most 100 neighbours a point',
  }),
};
export type RadiusOptions = Partial<Resolved<typeof radiusOptions>> & { seed: number };

export const densityOptions = {
  density: choice(['gaussian', 'cutoff', 'knn'], {
    default: 'gaussian',
    help: 'A Gaussian sum, a count within the radius, or the inverse mean distance to the nearest neighbours',
  }),
  ...radiusOptions,
  neighbors: integer({ min: 1, help: `For 'knn'; by default 2 % of the points, from 5 to 64` }),
  approximate: { ...approximateOption, help: `For 'knn'. ${approximateOption.help}` },
};
export type DensityOptions = Partial<Resolved<typeof densityOptions>> & RadiusOptions;

export interface Density {
  readonly density: Column<Float32Array>;
  /** The radius, or the neighbours, that it came from. */
  readonly radius?: number;
  readonly neighbors?: NeighborPairs;
}

/** Rodriguez and Laio's rule of thumb. It blurs small clusters in a large set, hence the cap. */
const USUAL_SHARE = 0.02;
const MOST_NEIGHBORS_IN_RADIUS = 100;

/** The given radius, or the one that holds the given share of all pairs; 1 if all points coincide. */
export async function cutoffRadius(
  engine: Engine,
  points: AnyPoints,
  options: RadiusOptions,
): Promise<number> {
  const { radius, quantile, seed } = options;
  if (radius !== undefined && quantile !== undefined)
    throw optionError('quantile', 'cannot be given with "radius"');
  if (radius !== undefined) return radius;
  const share = quantile ?? Math.min(USUAL_SHARE, MOST_NEIGHBORS_IN_RADIUS / (points.count - 1));
  return (await distanceQuantile(engine, points, share, seed)) || 1;
}

export function meanDistances({ count, distances }: Neighbors, pointCount: number): Float64Array {
  const means = new Float64Array(pointCount);
  for (let row = 0; row < pointCount; row++) {
    let total = 0;
    for (let i = row * count; i < (row + 1) * count; i++) total += distances[i];
    means[row] = total / (count || 1);
  }
  return means;
}

/** On the host: a kernel sum in which duplicates tie exactly. */
export const summedDensity = tidied(
  async (engine, points: AnyPoints, kernel: KernelSum['kernel'], radius: number) =>
    readColumn(engine, await tiedSums(engine, points, kernel, radius)),
);

/** In row order. */
export async function densityColumn(
  engine: Engine,
  points: AnyPoints,
  options: DensityOptions,
): Promise<Density> {
  if (options.density === 'knn') {
    const usual = clamp(Math.ceil(USUAL_SHARE * points.count), 5, 64);
    const count = neighborCount(engine, points, options.neighbors, usual);
    const neighbors = await engine.stage('neighbors', 1, () => listedPairs(engine, points, count, options));
    return { density: await inverseMeanDistances(engine, points, neighbors), neighbors };
  }
  if (options.neighbors !== undefined)
    engine.warn(`Option "neighbors" has no effect unless "density" is 'knn'.`);
  if (options.approximate) engine.warn(`Option "approximate" has no effect unless "density" is 'knn'.`);
  const radius = await engine.stage('radius', 0.2, () => cutoffRadius(engine, points, options), 2);
  const kernel = options.density === 'cutoff' ? 'closer' : 'gaussian';
  return {
    density: await engine.stage('sums', 0.8, () => tiedSums(engine, points, kernel, radius)),
    radius,
  };
}

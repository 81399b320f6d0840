// RANSAC: M. Fischler and R. Bolles, "Random sample consensus", Communications of the ACM 24 (6), 1981.

import type { Engine } from '../../backend/engine.ts';
import { planeCounts } from '../../backend/passes/plane-counts.ts';
import type { PointSet } from '../../data/point-set.ts';
import { symmetricEigen } from '../../math/linear-algebra.ts';
import { indicesWhere } from '../../math/order.ts';
import { heightsAbove, type Plane, planeAt, planeThrough } from '../../math/plane.ts';
import type { Random } from '../../math/random.ts';
import { quantile } from '../../math/statistics.ts';

export interface PlaneSearch {
  readonly random: Random;
  readonly maxIterations: number;
  allows(plane: Plane): boolean;
}

const DRAWS_A_PASS = 256;
/** The search stops when a better plane would have been missed with no more than this chance. */
const MISS_CHANCE = 1e-4;
const MOST_REFITS = 20;
/** Three standard deviations of normal noise, in medians of its magnitude. */
const MEDIANS_A_TOLERANCE = 3 * 1.4826;
/** Shares of the cloud's radius: where the search for a tolerance starts, and the most that it may give. */
const FIRST_TOLERANCE = 0.01;
const WIDEST_TOLERANCE = 0.05;

/** The plane through three points that has the most points within `tolerance`, if any three give one. */
export async function consensusPlane(
  engine: Engine,
  points: PointSet,
  tolerance: number,
  { random, maxIterations, allows }: PlaneSearch,
): Promise<Plane | undefined> {
  const pick = (): number => random.below(points.count);
  let best: Plane | undefined;
  let most = 0;
  for (let drawn = 0; drawn < maxIterations; drawn += DRAWS_A_PASS) {
    if ((1 - (most / points.count) ** 3) ** drawn <= MISS_CHANCE) break;
    const planes = Array.from({ length: Math.min(DRAWS_A_PASS, maxIterations - drawn) })
      .flatMap(() => planeThrough(points.data, [pick(), pick(), pick()]) ?? [])
      .filter(allows);
    const counts = await planeCounts(engine, points, planes, tolerance);
    for (const [index, count] of counts.entries()) if (count > most) [best, most] = [planes[index], count];
  }
  return best;
}

/** The plane with the least sum of squared distances to the given rows. */
function leastSquaresPlane({ data, extent }: PointSet, rows: Uint32Array): Plane {
  const center = new Float64Array(3);
  for (const row of rows) for (let i = 0; i < 3; i++) center[i] += data[3 * row + i] / rows.length;
  const scatter = new Float64Array(9);
  const gap = new Float64Array(3);
  for (const row of rows) {
    for (let i = 0; i < 3; i++) {
      gap[i] = (data[3 * row + i] - center[i]) / extent;
      for (let j = 0; j <= i; j++) scatter[3 * i + j] += gap[i] * gap[j];
    }
  }
  return planeAt(center, Array.from(symmetricEigen(scatter, 3).vectors.subarray(6)));
}

function rowsNear(points: PointSet, plane: Plane, tolerance: number): Uint32Array {
  const heights = heightsAbove(plane, points.data);
  return indicesWhere(points.count, (row) => Math.abs(heights[row]) <= tolerance);
}

/** Fits the plane to its inliers, at most `rounds` times, until their number holds still. */
export function refitPlane(
  points: PointSet,
  start: Plane,
  tolerance: number,
  { allows }: PlaneSearch,
  rounds = MOST_REFITS,
): Plane {
  let plane = start;
  for (let round = 0, before = 0; round < rounds; round++) {
    const rows = rowsNear(points, plane, tolerance);
    if (rows.length < 3 || rows.length === before) break;
    const fitted = leastSquaresPlane(points, rows);
    if (!allows(fitted)) break;
    [plane, before] = [fitted, rows.length];
  }
  return plane;
}

/** The median distance from the median place, which stray points do not change. */
function cloudRadius({ data, count }: PointSet): number {
  const column = (axis: number) => Float64Array.from({ length: count }, (_, row) => data[3 * row + axis]);
  const [x, y, z] = [0, 1, 2].map(column);
  const [a, b, c] = [x, y, z].map((values) => quantile(values, 0.5));
  const distances = x.map((_, row) => Math.hypot(x[row] - a, y[row] - b, z[row] - c));
  return quantile(distances, 0.5);
}

/**
 * Three standard deviations of the points about the largest plane. A slab that is thinner than the
 * noise is evenly filled, so the estimate from it is wider, and repeating it settles on the noise.
 */
export async function estimateTolerance(
  engine: Engine,
  points: PointSet,
  search: PlaneSearch,
): Promise<{ tolerance: number; isGuessed: boolean }> {
  const radius = cloudRadius(points);
  // Points exactly on a plane are off it by their rounding to f32.
  const least = 2 ** -20 * quantile(points.data.map(Math.abs), 0.99);
  const widest = Math.max(least, WIDEST_TOLERANCE * radius);
  let tolerance = Math.max(least, FIRST_TOLERANCE * radius);
  let plane = await consensusPlane(engine, points, tolerance, search);
  for (let round = 0; plane && round < MOST_REFITS; round++) {
    plane = refitPlane(points, plane, tolerance, search, 1);
    const before = tolerance;
    const distances = heightsAbove(plane, points.data).map(Math.abs);
    const near = distances.filter((distance) => distance <= before);
    tolerance = Math.max(least, MEDIANS_A_TOLERANCE * (quantile(near, 0.5) ?? 0));
    if (tolerance > widest) return { tolerance: widest, isGuessed: true };
    if (Math.abs(tolerance - before) <= 0.01 * before) break;
  }
  return { tolerance, isGuessed: false };
}

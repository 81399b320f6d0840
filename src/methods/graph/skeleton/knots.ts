import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, sampleRows, selectRows } from '../../../data/point-set.ts';
import { clusterSizes, type Partition } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { fitKMeans } from '../../../stages/k-means/fit.ts';

export interface KnotSettings {
  readonly count: number;
  readonly restarts: number;
  readonly maxIterations: number;
  readonly sampleSize?: number;
  readonly random: Random;
}

/** Points shared out among knots. No cell is empty. */
export interface Cover {
  readonly knots: PointSet;
  /** Each point's nearest knot. */
  readonly cells: Partition;
  /** Each point's second nearest knot, or −1 if there is only one. */
  readonly seconds: Int32Array;
}

/** More points than these barely move the knots. */
export const KNOT_SAMPLE = { least: 50_000, forEachKnot: 50 };

/** Small knots are dropped as strays. In a tiny set they hold much of the data, and whole clusters would go. */
const LEAST_COVERED = 0.75;

/** Many k-means centres. Without Hartigan's factors, a point in many columns holds on to its own centre. */
export async function placeKnots(
  engine: Engine,
  points: PointSet,
  { count, restarts, maxIterations, sampleSize, random }: KnotSettings,
): Promise<PointSet> {
  const size = sampleSize ?? Math.max(KNOT_SAMPLE.least, KNOT_SAMPLE.forEachKnot * count);
  const settings = { k: count, restarts, maxIterations, random, hartigan: true, tolerance: 0 };
  return (await fitKMeans(engine, sampleRows(points, size, random), settings)).centers;
}

async function coverBy(engine: Engine, points: PointSet, knots: PointSet): Promise<Cover> {
  const labels = new Int32Array(points.count);
  const seconds = new Int32Array(points.count).fill(-1);
  if (knots.count > 1) {
    const { indices } = await findNeighbors(engine, knots, 2, points);
    for (let row = 0; row < points.count; row++) {
      labels[row] = indices[2 * row];
      seconds[row] = indices[2 * row + 1];
    }
  }
  return { knots, cells: { labels, clusterCount: knots.count }, seconds };
}

/** Drops the knots of fewer than `minSize` points; or only the empty ones, if under `fewest` or too few points would remain. */
export async function coverByKnots(
  engine: Engine,
  points: PointSet,
  knots: PointSet,
  minSize: number,
  fewest: number,
): Promise<Cover> {
  const cover = await coverBy(engine, points, knots);
  const sizes = clusterSizes(cover.cells);
  const large = indicesWhere(knots.count, (knot) => sizes[knot] >= minSize);
  const covered = large.reduce((total, knot) => total + sizes[knot], 0);
  const suffice = large.length >= fewest && covered >= LEAST_COVERED * points.count;
  const kept = suffice ? large : indicesWhere(knots.count, (knot) => sizes[knot] > 0);
  return kept.length === knots.count ? cover : coverBy(engine, points, selectRows(knots, kept));
}

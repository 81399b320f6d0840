import type { Engine } from '../../backend/engine.ts';
import { farthestFirst } from '../../backend/passes/farthest-first/farthest-first.ts';
import { Maximin } from '../../backend/passes/farthest-first/maximin.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { integer } from '../../define/options.ts';
import { clusterMembers } from '../../math/labels.ts';
import { sequence } from '../../math/order.ts';
import type { Random } from '../../math/random.ts';
import { range } from '../../math/statistics.ts';
import { stratifiedSample } from './maximin.ts';

export const maximinCountOption = integer({
  min: 1,
  help: 'Far-apart points whose groups the sample is drawn from; by default 3k, and at least 30',
});

export interface SampleRule {
  readonly sampleSize: number;
  readonly maximinCount?: number;
  readonly k?: number;
  /** The share of the points that each Maximin step looks at; all, if not given. */
  readonly subsample?: number;
}

export interface MaximinSample {
  /** The sampled rows, ascending. */
  readonly sample: Uint32Array;
  /** The Maximin rows in the order of their choice; none if the sample is all points. */
  readonly maximin: Uint32Array;
  /** The distance of each to those before it; 0 for the first. */
  readonly radii: Float32Array;
}

interface Strata {
  readonly chosen: number[];
  readonly radii: number[];
  readonly groups: Uint32Array[];
}

/** A subset holds at least this many samples, or the draw from it would be a uniform one. */
const LEAST_SUBSET = 5;

export function maximinCountOf({ maximinCount, k = 0 }: Omit<SampleRule, 'sampleSize'>): number {
  return maximinCount ?? Math.max(30, 3 * k);
}

async function stratify(engine: Engine, points: PointSet, count: number, random: Random): Promise<Strata> {
  const maximin = new Maximin(points);
  const [tour] = maximin.tours;
  maximin.startAt(tour, random.below(points.count));
  await farthestFirst(engine, maximin, count);
  return { chosen: tour.chosen, radii: tour.radii.with(0, 0), groups: maximin.groups(tour) };
}

/** Each step, and then the grouping, sees a fresh subset of `size` points. */
async function stratifySubsets(
  engine: Engine,
  points: PointSet,
  { count, size }: { count: number; size: number },
  random: Random,
): Promise<Strata> {
  const chosen = [random.below(points.count)];
  const radii = [0];
  const nearestChosen = (rows: Uint32Array) =>
    findNeighbors(engine, selectRows(points, chosen), 1, selectRows(points, rows));
  for (let step = 1; step < count; step++) {
    const rows = new Uint32Array(size).map(() => random.below(points.count)).sort();
    const { distances } = await nearestChosen(rows);
    const [, radius] = range(distances);
    if (radius === 0) continue;
    chosen.push(rows[distances.indexOf(radius)]);
    radii.push(radius);
  }
  const rows = random.sample(points.count, size);
  const members = clusterMembers({
    labels: (await nearestChosen(rows)).indices,
    clusterCount: chosen.length,
  });
  return { chosen, radii, groups: members.map((places) => places.map((place) => rows[place])) };
}

export function wholeSample(count: number): MaximinSample {
  return { sample: sequence(count), maximin: new Uint32Array(0), radii: new Float32Array(0) };
}

/** MMRS: random points from the group of each Maximin point, by its size. With `subsample`, MMRS+. */
export async function maximinSample(
  engine: Engine,
  points: PointSet,
  rule: SampleRule,
  random: Random,
): Promise<MaximinSample> {
  const { sampleSize, subsample = 1 } = rule;
  if (sampleSize >= points.count) return wholeSample(points.count);
  const count = Math.min(points.count, maximinCountOf(rule));
  const size = Math.max(Math.ceil(subsample * points.count), LEAST_SUBSET * sampleSize);
  const { chosen, radii, groups } = await (size < points.count
    ? engine.stage('maximin', 1, () => stratifySubsets(engine, points, { count, size }, random), count)
    : stratify(engine, points, count, random));
  return {
    sample: stratifiedSample(groups, sampleSize, random),
    maximin: Uint32Array.from(chosen),
    radii: Float32Array.from(radii),
  };
}

import { type AnyPoints, onHost, rowsOnHost } from '../../backend/columns/points.ts';
import type { Engine } from '../../backend/engine.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { distinctPoints } from '../../data/copies.ts';
import { sliceRows } from '../../data/pieces.ts';
import type { PointSet } from '../../data/point-set.ts';
import { number } from '../../define/options.ts';
import { Random } from '../../math/random.ts';
import { clamp } from '../../math/statistics.ts';

export const linkRadiusOption = number({
  above: 0,
  below: Infinity,
  help: 'Points at most this far apart are neighbours; suggested from the data if not given',
});

const LARGEST_SAMPLE = 4096;
const SMALLEST_SAMPLE = 64;
const SAMPLE_ENTRIES = 2 ** 21;
const NEIGHBORS_AT_A_TIME = 2 ** 22;
/** The share of the distances that the chord spans: one stray point would otherwise tilt it. */
const CHORD_SHARE = 0.99;
/** On a grid the knee is the spacing itself, where rounding would decide. */
const MARGIN = 1.01;

/** For each point, or each of some `given` ones among them, the distance that holds `count` with itself; ascending. */
export async function reaches(
  engine: Engine,
  points: AnyPoints,
  count: number,
  given?: PointSet,
): Promise<Float32Array> {
  const asking = given ?? (await onHost(engine, points));
  const found = new Float32Array(asking.count);
  const size = Math.ceil(NEIGHBORS_AT_A_TIME / count);
  for (let first = 0; first < asking.count; first += size) {
    const { distances } = await findNeighbors(engine, points, count, sliceRows(asking, first, first + size));
    found.set(
      distances.filter((_, entry) => entry % count === count - 1),
      first,
    );
  }
  return found.sort();
}

async function sampledReaches(
  engine: Engine,
  points: AnyPoints,
  count: number,
  seed: number,
): Promise<Float32Array> {
  const size = clamp(Math.floor(SAMPLE_ENTRIES / count), SMALLEST_SAMPLE, LARGEST_SAMPLE);
  return reaches(
    engine,
    points,
    count,
    await rowsOnHost(engine, points, new Random(seed).sample(points.count, size)),
  );
}

/** The value that lies farthest below the chord, in the upper half: a lower knee only ends the densest cluster. */
function knee(curve: Float32Array): number {
  const last = Math.ceil(CHORD_SHARE * (curve.length - 1));
  const slope = (curve[last] - curve[0]) / (last || 1);
  let best = last >> 1;
  for (let at = best; at <= last; at++) if (curve[at] - slope * at <= curve[best] - slope * best) best = at;
  return curve[best];
}

/** A radius within which most points have `minPoints` points: the knee of those distances. */
export async function suggestRadius(
  engine: Engine,
  points: AnyPoints,
  minPoints: number,
  seed: number,
): Promise<number> {
  const curve = await sampledReaches(engine, points, Math.min(Math.max(2, minPoints), points.count), seed);
  const radius = MARGIN * knee(curve);
  if (radius > 0) return radius;
  // Most points lie in piles that are dense enough by themselves, so keep those apart.
  const distinct = distinctPoints(await onHost(engine, points)).points;
  if (distinct.count === 1) return 1;
  const gaps = await sampledReaches(engine, distinct, 2, seed);
  return gaps[gaps.length >> 1] / 2 || 1;
}

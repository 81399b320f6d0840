import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { dot } from '../../math/matrix.ts';
import { sequence } from '../../math/order.ts';
import { norm, normalized, plus, times } from '../../math/vector.ts';
import { type Cut, type Leaf, ownPoint, ownRows } from './leaf.ts';
import { type Search, sameSums, sumsAbove } from './survey.ts';

export const MOST_ROUNDS = { pattern: 100, twoMeans: 300 };
/** In many columns most patterns are single points, and finding them all would take quadratic time. */
const PATTERN_PRODUCTS = 2 ** 28;

export interface Pattern<Center> {
  readonly size: number;
  readonly center: Center;
}

/** Takes patterns until the rest of the `count` points could not make one of the two largest. */
export function twoLargest<Center>(patterns: Iterable<Pattern<Center>>, count: number): Pattern<Center>[] {
  let largest: Pattern<Center>[] = [];
  let remaining = count;
  for (const pattern of patterns) {
    largest = [...largest, pattern].sort((a, b) => b.size - a.size).slice(0, 2);
    remaining -= pattern.size;
    if (largest.length === 2 && remaining <= largest[1].size) break;
  }
  return largest;
}

/** Flags the rows that are nearer to `center` than to the origin; gives their mean, and whether a flag changed. */
function gather(values: Float32Array, rows: Uint32Array, center: Float64Array, inside: Uint8Array) {
  const dims = center.length;
  const half = dot(center, center) / 2;
  const sums = new Float64Array(dims);
  let size = 0;
  let changed = false;
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    let along = 0;
    for (let column = 0; column < dims; column++) along += values[from + column] * center[column];
    const flag = along > half || half === 0 ? 1 : 0;
    if (flag !== inside[i]) changed = true;
    inside[i] = flag;
    if (!flag) continue;
    size++;
    for (let column = 0; column < dims; column++) sums[column] += values[from + column];
  }
  return { size, center: times(sums, 1 / size), changed };
}

/** Mirkin's anomalous patterns: each grows from the farthest point that is left, against a centre held at the origin. */
function* anomalousPatterns(values: Float32Array, dims: number): Generator<Pattern<Float64Array>> {
  const lengths = new Float64Array(values.length / dims);
  for (let at = 0; at < values.length; at++) lengths[Math.floor(at / dims)] += values[at] * values[at];
  let rows = sequence(lengths.length);
  for (let found = 0, products = 0; rows.length > 0 && (found < 2 || products < PATTERN_PRODUCTS); found++) {
    let farthest = rows[0];
    for (let i = 1; i < rows.length; i++) if (lengths[rows[i]] > lengths[farthest]) farthest = rows[i];
    const inside = new Uint8Array(rows.length);
    let pattern = gather(
      values,
      rows,
      new Float64Array(values.subarray(farthest * dims, (farthest + 1) * dims)),
      inside,
    );
    for (let round = 1; pattern.changed && round < MOST_ROUNDS.pattern; round++) {
      pattern = gather(values, rows, pattern.center, inside);
      products += values.length;
    }
    yield pattern;
    let kept = 0;
    for (let i = 0; i < rows.length; i++) if (!inside[i]) rows[kept++] = rows[i];
    rows = rows.subarray(0, kept);
  }
}

/** The hyperplane halfway between two centres, with the second above it. */
function between(first: Float64Array, second: Float64Array): Cut {
  const direction = normalized(plus(second, -1, first));
  return { direction, at: (dot(direction, first) + dot(direction, second)) / 2 };
}

/** A cut that leaves neither side empty, for a leaf whose sample shows no two places. */
export function beforeFarthest(leaf: Leaf): Cut {
  return between(new Float64Array(leaf.mean.length), ownPoint(leaf, leaf.farthestRow));
}

/** The cut between the two largest anomalous patterns among some rows of the leaf. */
export function patternCut(leaf: Leaf, rows: Uint32Array): Cut {
  const seeds = twoLargest(anomalousPatterns(ownRows(leaf, rows), leaf.points.dims), rows.length);
  return seeds.length < 2 ? beforeFarthest(leaf) : between(seeds[0].center, seeds[1].center);
}

/** Lloyd's iteration for two centres. `gain` is the fall in the sum of squares, in the leaf's coordinates. */
export function* twoMeans(group: Group, start: Cut): Search<(Cut & { gain: number }) | undefined> {
  const { count } = group;
  let cut = start;
  let above = yield* sumsAbove(group, cut.direction, cut.at);
  if (above.mass === 0 || above.mass === count) return undefined;
  for (let round = 0; round < MOST_ROUNDS.twoMeans; round++) {
    // The points sum to zero, so one side's sum gives both means.
    const next = between(
      times(above.columns, 1 / (above.mass - count)),
      times(above.columns, 1 / above.mass),
    );
    const sums = yield* sumsAbove(group, next.direction, next.at);
    if (sums.mass === 0 || sums.mass === count) break;
    const stable = sameSums(sums, above);
    [cut, above] = [next, sums];
    if (stable) break;
  }
  return { ...cut, gain: (count * norm(above.columns) ** 2) / (above.mass * (count - above.mass)) };
}

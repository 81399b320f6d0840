import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { BLOCK, blockCount } from '../../backend/tree/layout.ts';
import type { PointSet } from '../../data/point-set.ts';
import { dot } from '../../math/matrix.ts';
import type { Random } from '../../math/random.ts';
import { type Hyperplane, heightAbove } from '../../models/hyperplanes.ts';

/** Some of the points. Its own coordinates are (point − mean) / radius, whatever the size of the data. */
export interface Leaf {
  readonly points: PointSet;
  /** A range of one permutation: ascending, until the leaf is separated. */
  readonly rows: Uint32Array;
  readonly firstRow: number;
  readonly mean: Float64Array;
  /** The sum of squared distances from the mean. */
  readonly scatter: number;
  /** The greatest distance from the mean; zero if all points are the same. */
  readonly radius: number;
  readonly farthestRow: number;
}

/** A hyperplane in a leaf's own coordinates, with a direction of length 1. */
export interface Cut {
  readonly direction: Float64Array;
  readonly at: number;
}

export function leafOf(points: PointSet, rows: Uint32Array): Leaf {
  const { data, dims } = points;
  const [firstRow] = rows;
  const first = firstRow * dims;
  // Sums about one of the points, so that the mean of copies is exactly that point.
  const mean = new Float64Array(dims);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    for (let column = 0; column < dims; column++) mean[column] += data[from + column] - data[first + column];
  }
  for (let column = 0; column < dims; column++)
    mean[column] = data[first + column] + mean[column] / rows.length;
  let scatter = 0;
  let largest = 0;
  let farthestRow = firstRow;
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    let squares = 0;
    for (let column = 0; column < dims; column++) {
      const gap = data[from + column] - mean[column];
      squares += gap * gap;
    }
    scatter += squares;
    if (squares <= largest) continue;
    largest = squares;
    farthestRow = rows[i];
  }
  return { points, rows, firstRow, mean, scatter, radius: Math.sqrt(largest), farthestRow };
}

/** At most `size` of the leaf's rows. */
export function sampleOf({ rows }: Leaf, size: number, random: Random): Uint32Array {
  return rows.length > size ? random.sample(rows.length, size).map((index) => rows[index]) : rows;
}

/** A row of the points, in the leaf's coordinates. */
export function ownPoint({ points: { data, dims }, mean, radius }: Leaf, row: number): Float64Array {
  return mean.map((middle, column) => (data[row * dims + column] - middle) / radius);
}

/** Rows of the points in the leaf's coordinates, in row order. */
export function ownRows(leaf: Leaf, rows = leaf.rows): Float32Array {
  const { data, dims } = leaf.points;
  const { mean, radius } = leaf;
  const values = new Float32Array(rows.length * dims);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    for (let column = 0; column < dims; column++)
      values[i * dims + column] = (data[from + column] - mean[column]) / radius;
  }
  return values;
}

/** The leaf in its own coordinates, for probes. */
export function groupOf({ points: { data, dims }, rows, mean, radius }: Leaf): Group {
  const blocks = new Float32Array(blockCount(rows.length) * BLOCK * dims);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * dims;
    const to = (i >> 3) * dims * BLOCK + (i & 7);
    for (let column = 0; column < dims; column++)
      blocks[to + column * BLOCK] = (data[from + column] - mean[column]) / radius;
  }
  return { count: rows.length, dims, blocks };
}

export function hyperplaneOf({ mean, radius }: Leaf, { direction, at }: Cut): Hyperplane {
  return { normal: direction, offset: at * radius + dot(direction, mean) };
}

/** Each point's height above the cut, in the leaf's coordinates and in f64. */
export function heightsOf(leaf: Leaf, cut: Cut): Float64Array {
  const { points, rows, radius } = leaf;
  const plane = hyperplaneOf(leaf, cut);
  const heights = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) heights[i] = heightAbove(plane, points, rows[i]) / radius;
  return heights;
}

/** The points below the cut, then those above it; nothing if a side is empty. */
export function separate(leaf: Leaf, cut: Cut): [Leaf, Leaf] | undefined {
  const { points, rows } = leaf;
  const plane = hyperplaneOf(leaf, cut);
  const above = new Uint32Array(rows.length);
  let belowCount = 0;
  for (let i = 0; i < rows.length; i++) {
    if (heightAbove(plane, points, rows[i]) > 0) above[i - belowCount] = rows[i];
    else rows[belowCount++] = rows[i];
  }
  rows.set(above.subarray(0, rows.length - belowCount), belowCount);
  if (belowCount === 0 || belowCount === rows.length) return undefined;
  return [leafOf(points, rows.subarray(0, belowCount)), leafOf(points, rows.subarray(belowCount))];
}

import { pickRows } from '../math/matrix.ts';
import { indicesWhere } from '../math/order.ts';
import type { Random } from '../math/random.ts';
import { fidelityKey, type Mixture, mixedKey } from './dissimilarity.ts';
import { GEOMETRIES, type Metric } from './metric.ts';

/**
 * Finite points, ready for the passes: scaled as asked, on the sphere for cosine and haversine, and
 * moved near the origin. Distances are in the caller's units. Never changed once made, because
 * backends keep copies of it.
 */
export interface PointSet {
  readonly count: number;
  readonly dims: number;
  readonly data: Float32Array;
  readonly metric: Metric;
  /** With the 'mixed' metric. */
  readonly mixture?: Mixture;
  /** No coordinate is larger in magnitude. */
  readonly extent: number;
}

/** All that is known of points without their numbers. */
export type PointShape = Omit<PointSet, 'data'>;

export function pointSet(data: Float32Array, dims: number, metric: Metric = 'euclidean'): PointSet {
  let extent = 0;
  for (let i = 0; i < data.length; i++) {
    const magnitude = Math.abs(data[i]);
    if (magnitude > extent) extent = magnitude;
  }
  return { count: data.length / dims, dims, data, metric, extent };
}

export function selectRows(points: PointSet, rows: ArrayLike<number>): PointSet {
  return { ...points, data: pickRows(points.data, points.count, rows), count: rows.length };
}

/** At most `size` of the points, in their order. */
export function sampleRows(points: PointSet, size: number, random: Random): PointSet {
  return points.count > size ? selectRows(points, random.sample(points.count, size)) : points;
}

function coordinatesOf({ data, dims }: PointSet, row: number): Float32Array {
  return data.subarray(row * dims, (row + 1) * dims);
}

/** The key of row `i` of `points` and row `j` of `others`, in f64. For a linear number of pairs. */
export function pairKey(points: PointSet, i: number, j: number, others = points): number {
  const { dims, mixture } = points;
  const { fold } = GEOMETRIES[points.metric];
  if (fold === 'fidelity') return fidelityKey(coordinatesOf(points, i), coordinatesOf(others, j));
  if (fold === 'mixed' && mixture)
    return mixedKey(coordinatesOf(points, i), coordinatesOf(others, j), mixture);
  let key = 0;
  for (let column = 0; column < dims; column++) {
    const gap = Math.abs(points.data[i * dims + column] - others.data[j * dims + column]);
    if (fold === 'squares') key += gap * gap;
    else key = fold === 'absolutes' ? key + gap : Math.max(key, gap);
  }
  return key;
}

export function pairDistance(points: PointSet, i: number, j: number, others = points): number {
  return GEOMETRIES[points.metric].toDistance(pairKey(points, i, j, others));
}

/** The columns in which the points are not all equal. */
export function varyingColumns({ data, dims, count }: PointSet): Uint32Array {
  return indicesWhere(dims, (column) => {
    for (let row = 1; row < count; row++) if (data[row * dims + column] !== data[column]) return true;
    return false;
  });
}

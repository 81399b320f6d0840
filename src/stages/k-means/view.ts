import type { PointSet } from '../../data/point-set.ts';

/** The adjacent columns of the points that one run sees. */
export interface View {
  readonly points: PointSet;
  readonly firstColumn: number;
  readonly dims: number;
  readonly weights?: Float64Array;
}

export function viewRows({ points, firstColumn, dims }: View, rows: ArrayLike<number>): Float32Array {
  const values = new Float32Array(rows.length * dims);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * points.dims + firstColumn;
    for (let column = 0; column < dims; column++) values[i * dims + column] = points.data[from + column];
  }
  return values;
}

function squaredGap(
  data: Float32Array,
  point: number,
  centers: Float32Array,
  center: number,
  dims: number,
): number {
  let error = 0;
  for (let column = 0; column < dims; column++) {
    const gap = data[point + column] - centers[center + column];
    error += gap * gap;
  }
  return error;
}

/** Each point's squared distance to its centre. */
export function squaredErrors(
  { points, firstColumn, dims }: View,
  labels: Int32Array,
  centers: Float32Array,
): Float64Array {
  const { data, count, dims: stride } = points;
  const errors = new Float64Array(count);
  for (let row = 0; row < count; row++)
    errors[row] = squaredGap(data, row * stride + firstColumn, centers, labels[row] * dims, dims);
  return errors;
}

export function inertiaOf(
  { points, firstColumn, dims, weights }: View,
  labels: Int32Array,
  centers: Float32Array,
): number {
  const { data, count, dims: stride } = points;
  let inertia = 0;
  for (let row = 0; row < count; row++) {
    const error = squaredGap(data, row * stride + firstColumn, centers, labels[row] * dims, dims);
    inertia += weights ? weights[row] * error : error;
  }
  return inertia;
}

/** Up to `count` of the `rows`, the first at each place. */
export function distinctRows(view: View, rows: Iterable<number>, count: number): number[] {
  const found = new Map<string, number>();
  for (const row of rows) {
    if (found.size === count) break;
    const place = viewRows(view, [row]).join();
    if (!found.has(place)) found.set(place, row);
  }
  return [...found.values()];
}

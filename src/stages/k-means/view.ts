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

/** Each point's squared distance to its centre. */
export function squaredErrors(
  { points, firstColumn, dims }: View,
  labels: Int32Array,
  centers: Float32Array,
): Float64Array {
  const { data } = points;
  const errors = new Float64Array(points.count);
  for (let row = 0; row < errors.length; row++) {
    const point = row * points.dims + firstColumn;
    const center = labels[row] * dims;
    let error = 0;
    for (let column = 0; column < dims; column++) {
      const gap = data[point + column] - centers[center + column];
      error += gap * gap;
    }
    errors[row] = error;
  }
  return errors;
}

export function inertiaOf(view: View, labels: Int32Array, centers: Float32Array): number {
  const { weights } = view;
  const errors = squaredErrors(view, labels, centers);
  let inertia = 0;
  for (let row = 0; row < errors.length; row++) inertia += weights ? weights[row] * errors[row] : errors[row];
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

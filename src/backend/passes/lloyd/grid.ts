import type { PointSet } from '../../../data/point-set.ts';
import { quantile } from '../../../math/statistics.ts';

/** The ball in which wasm/lloyd/quantized.ts rounds points to a grid. */
export interface Ball {
  readonly origin: Float32Array;
  readonly radius: number;
}

/** Rows that are looked at for the origin, and for the radius. */
const SAMPLE = { origin: 15, radius: 251 };
/** The radius is this many times the sample's greatest distance, or its upper quartile if that is less. */
const ROOM = { greatest: 1.125, quartile: 16 };
/** Below this, squares would come near to underflow. */
const LEAST_RADIUS = 2 ** -40;

/**
 * A ball around most of the points, divided by `unit`, so that outliers do not coarsen the grid for all.
 * It bears on speed alone. Nothing, if most points are at one place.
 */
export function ballAround(
  points: PointSet,
  firstColumn: number,
  dims: number,
  unit: number,
): Ball | undefined {
  const { data, count } = points;
  const startOf = (pick: number, size: number): number =>
    Math.floor(((pick + 0.5) * count) / size) * points.dims + firstColumn;
  const values = new Float32Array(SAMPLE.origin);
  const origin = new Float32Array(dims).map((_, column) => {
    for (let pick = 0; pick < values.length; pick++)
      values[pick] = data[startOf(pick, values.length) + column];
    return quantile(values, 0.5) / unit;
  });
  const distances = new Float64Array(SAMPLE.radius).map((_, pick) => {
    const start = startOf(pick, SAMPLE.radius);
    let squares = 0;
    for (let column = 0; column < dims; column++) {
      const gap = data[start + column] / unit - origin[column];
      squares += gap * gap;
    }
    return Math.sqrt(squares);
  });
  const radius = Math.min(ROOM.greatest * Math.max(...distances), ROOM.quartile * quantile(distances, 0.75));
  return radius >= LEAST_RADIUS ? { origin, radius } : undefined;
}

import { dot } from './matrix.ts';

/** The places in space where normal · place + offset is zero. The normal has length 1. */
export interface Plane {
  /** A unit vector at right angles to the plane. */
  readonly normal: number[];
  /** A point's height above the plane is normal · point + offset. */
  readonly offset: number;
}

/** Below this sine of their angle, two sides of a triangle are one line as far as an f32 can tell. */
const LEAST_SINE = 1e-5;

function cross([a, b, c]: number[], [x, y, z]: number[]): number[] {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

export function unitVector(vector: number[]): number[] {
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

export function planeAt(place: ArrayLike<number>, direction: number[]): Plane {
  const normal = unitVector(direction);
  return { normal, offset: 0 - dot(normal, place) };
}

/** The plane through three rows of `data`, or nothing if they are in line. */
export function planeThrough(data: ArrayLike<number>, rows: number[]): Plane | undefined {
  const [corner, ...others] = rows.map((row) => [data[3 * row], data[3 * row + 1], data[3 * row + 2]]);
  const [first, second] = others.map((place) => unitVector(place.map((value, axis) => value - corner[axis])));
  const direction = cross(first, second);
  return Math.hypot(...direction) > LEAST_SINE ? planeAt(corner, direction) : undefined;
}

export function flipped({ normal, offset }: Plane): Plane {
  return { normal: normal.map((value) => 0 - value), offset: 0 - offset };
}

/** Each row's distance from the plane, positive on the side of the normal. */
export function heightsAbove({ normal: [x, y, z], offset }: Plane, data: ArrayLike<number>): Float64Array {
  const heights = new Float64Array(data.length / 3);
  for (let row = 0; row < heights.length; row++)
    heights[row] = x * data[3 * row] + y * data[3 * row + 1] + z * data[3 * row + 2] + offset;
  return heights;
}

import type { Sphere } from '../../../backend/passes/lloyd/problem.ts';
import type { Frame } from '../../../data/frame.ts';
import { EARTH_RADIUS } from '../../../data/metric.ts';

/** The sphere on which a frame puts cosine and haversine points. */
export function sphereOf({ metric, origin }: Frame): Sphere | undefined {
  if (metric !== 'cosine' && metric !== 'haversine') return undefined;
  return { middle: origin.map((offset) => -offset), radius: metric === 'cosine' ? 1 : EARTH_RADIUS };
}

/** Moves each row of `centers` straight onto the sphere; one at its very middle goes to a pole. */
export function putOnSphere(centers: Float64Array, { middle, radius }: Sphere): void {
  for (let first = 0; first < centers.length; first += middle.length) {
    const spoke = middle.map((value, column) => centers[first + column] - value);
    if (spoke.every((value) => value === 0)) spoke[0] = 1;
    const length = Math.sqrt(spoke.reduce((squares, value) => squares + value * value, 0));
    centers.set(
      spoke.map((value, column) => middle[column] + (value * radius) / length),
      first,
    );
  }
}

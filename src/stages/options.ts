import type { Engine } from '../backend/engine.ts';
import { integer } from '../data/options.ts';
import type { PointSet } from '../data/point-set.ts';

export const seedOption = integer({
  default: 0,
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
  help: 'Seeds every random draw',
});

/** `k` for a method that cannot find the number of clusters itself. */
export const requiredKOption = integer({ required: true, min: 1, help: 'Number of clusters' });
export const kOption = integer({ min: 1, help: 'Number of clusters; estimated if not given' });

/** The given number of neighbours, or else the default, cut down to the other points that there are. */
export function neighborCount(
  engine: Engine,
  points: PointSet,
  given: number | undefined,
  byDefault: number,
): number {
  const others = points.count - 1;
  if (given !== undefined && given > others) {
    engine.warn(`Option "neighbors" is ${given}, but each point has only ${others} others.`);
  }
  return Math.min(given ?? byDefault, others);
}

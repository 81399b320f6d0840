import { requireRoom } from '../../../data/limits.ts';
import { lengthOf, type Trips } from '../../../data/trips.ts';

/** The distances between road segments, divided by `unit`. */
export type SegmentCosts = { readonly count: number; readonly unit: number } & (
  | { /** Four numbers a segment, the last of them zero. */ readonly midpoints: Float32Array }
  | { readonly midpoints?: undefined; rowOf(segment: number): Float32Array }
);

export const MIDPOINT_WORDS = 4;

/** Trips, references, and the table of their distances as it is filled. */
export class Warping {
  readonly costs: SegmentCosts;
  readonly trips: Trips;
  readonly references: Trips;
  readonly distances: Float32Array;

  constructor(costs: SegmentCosts, trips: Trips, references: Trips) {
    requireRoom('The distances between trips', 4 * trips.count * references.count, 'Lower "sampleSize".');
    this.costs = costs;
    this.trips = trips;
    this.references = references;
    this.distances = new Float32Array(trips.count * references.count);
  }

  /** A segment's midpoint, or its distances to all segments. */
  costsOf(segment: number): Float32Array {
    const { costs } = this;
    if (!costs.midpoints) return costs.rowOf(segment);
    return costs.midpoints.subarray(MIDPOINT_WORDS * segment, MIDPOINT_WORDS * (segment + 1));
  }

  record(reference: number, trip: number, sum: number): void {
    const longer = Math.max(lengthOf(this.references, reference), lengthOf(this.trips, trip));
    this.distances[reference * this.trips.count + trip] = (sum * this.costs.unit) / longer;
  }
}

import { lengthOf, type Trips, tripAt } from '../../../data/trips.ts';
import type { Progress } from '../../progress.ts';
import { MIDPOINT_WORDS, type Warping } from './problem.ts';

const CELLS_A_TICK = 2 ** 22;

function gap(midpoints: Float32Array, segment: number, own: Float32Array): number {
  const at = MIDPOINT_WORDS * segment;
  const x = midpoints[at] - own[0];
  const y = midpoints[at + 1] - own[1];
  const z = midpoints[at + 2] - own[2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The twin of shaders/warp-distances.wgsl. It rounds each sum as that does, so that ties fall alike. */
function warp(
  rows: Float32Array[],
  trips: Trips,
  trip: number,
  partial: Float32Array,
  midpoints?: Float32Array,
): number {
  const { segments } = trips;
  const before = trips.offsets[trip] - 1;
  const columns = lengthOf(trips, trip);
  const band = Math.max((Math.min(rows.length, columns) + 1) >> 1, Math.abs(rows.length - columns));
  partial[0] = 0;
  for (let column = 1; column <= columns; column++) partial[column] = Infinity;
  for (let row = 1; row <= rows.length; row++) {
    const own = rows[row - 1];
    const first = Math.max(1, row - band);
    const last = Math.min(columns, row + band);
    let diagonal = partial[first - 1];
    let left = Infinity;
    partial[0] = Infinity;
    for (let column = first; column <= last; column++) {
      const segment = segments[before + column];
      const above = partial[column];
      const cost = midpoints ? gap(midpoints, segment, own) : own[segment];
      left = Math.fround(cost + Math.min(diagonal, above, left));
      partial[column] = left;
      diagonal = above;
    }
  }
  return partial[columns];
}

/** Fills in the distances of the given references to the given trips. */
export async function warpOnHost(
  progress: Progress,
  job: Warping,
  references: Uint32Array,
  trips: Uint32Array,
): Promise<void> {
  if (trips.length === 0) return;
  const partial = new Float32Array(
    1 + trips.reduce((most, trip) => Math.max(most, lengthOf(job.trips, trip)), 0),
  );
  let cells = 0;
  for (const [index, reference] of references.entries()) {
    await progress.tick(index / references.length);
    const rows = Array.from(tripAt(job.references, reference), (segment) => job.costsOf(segment));
    for (let at = 0; at < trips.length; at++) {
      job.record(reference, trips[at], warp(rows, job.trips, trips[at], partial, job.costs.midpoints));
      cells += rows.length * lengthOf(job.trips, trips[at]);
      if (cells < CELLS_A_TICK) continue;
      cells = 0;
      await progress.tick((index + at / trips.length) / references.length);
    }
  }
}

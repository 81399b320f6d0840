import type { Trips } from '../../../data/trips.ts';
import { sequence } from '../../../math/order.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass } from '../../engine.ts';
import { warpOnHost } from './on-cpu.ts';
import { type PlacedTrips, placeTrips, warpOnGpu } from './on-gpu.ts';
import { MIDPOINT_WORDS, type SegmentCosts, Warping } from './problem.ts';

export { MIDPOINT_WORDS, type SegmentCosts };

type Inputs = [costs: SegmentCosts, trips: Trips, references: Trips];

/**
 * A row for each reference, with its distance to each trip: the cheapest alignment of their segments,
 * divided by the longer length. An alignment strays from the diagonal by at most half the shorter
 * length, or the difference of the lengths if that is more.
 */
export const warpDistances = definePlacedPass('warpDistances', {
  place: placeTrips,
  async cpu(cpu: CpuSession, ...inputs: Inputs) {
    const job = new Warping(...inputs);
    await warpOnHost(cpu.progress, job, sequence(job.references.count), sequence(job.trips.count));
    return job.distances;
  },
  async gpu(gpu, placed: PlacedTrips, ...inputs) {
    const job = new Warping(...inputs);
    await warpOnGpu(gpu, placed, job);
    return job.distances;
  },
});

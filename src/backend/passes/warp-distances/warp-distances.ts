import type { Trips } from '../../../data/trips.ts';
import { sequence } from '../../../math/order.ts';
import { definePass } from '../../engine.ts';
import { warpOnHost } from './on-cpu.ts';
import { warpOnGpu } from './on-gpu.ts';
import { MIDPOINT_WORDS, type SegmentCosts, Warping } from './problem.ts';

export { MIDPOINT_WORDS, type SegmentCosts };

/**
 * A row for each reference, with its distance to each trip: the cheapest alignment of their segments,
 * divided by the longer length. An alignment strays from the diagonal by at most half the shorter
 * length, or the difference of the lengths if that is more.
 */
export const warpDistances = definePass<[costs: SegmentCosts, trips: Trips, references: Trips], Float32Array>(
  'warpDistances',
  {
    async gpu(gpu, ...inputs) {
      const job = new Warping(...inputs);
      await warpOnGpu(gpu, job);
      return job.distances;
    },
    async cpu(cpu, ...inputs) {
      const job = new Warping(...inputs);
      await warpOnHost(cpu.progress, job, sequence(job.references.count), sequence(job.trips.count));
      return job.distances;
    },
  },
);

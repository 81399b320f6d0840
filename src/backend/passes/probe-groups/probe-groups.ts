import { hostPass } from '../../cpu/host-pass.ts';
import { definePlacedPass } from '../../engine.ts';
import { probeOnCpu } from './on-cpu.ts';
import { placeGroups, probeOnGpu } from './on-gpu.ts';

/**
 * Projects groups of points on directions, and keeps for each probe an extent, a histogram or
 * weighted column sums; the projections are never stored. Pass the same list of groups again, and
 * they are still on the device.
 */
export const probeGroups = definePlacedPass('probeGroups', {
  place: placeGroups,
  gpu: probeOnGpu,
  cpu: probeOnCpu,
});
export const probeGroupsOnHost = hostPass('probeGroups', probeOnCpu);

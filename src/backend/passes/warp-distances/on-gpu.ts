import wgsl from '../../../../shaders/warp-distances.wgsl?raw';
import { lengthOf, selectTrips, type Trips } from '../../../data/trips.ts';
import { indicesWhere, sequence } from '../../../math/order.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { warpOnHost } from './on-cpu.ts';
import { MIDPOINT_WORDS, type Warping } from './problem.ts';

/** A longer trip goes to the host: older llvmpipe ends an invocation's loops after 65,535 turns in all. */
const LONGEST = 240;
const BATCH_SEGMENTS = 2 ** 20;
const CELLS_A_SUBMIT = 2 ** 27;
/** The costs of a group of references, and the most that one reference may bring. */
const COST_WORDS = { usual: 2 ** 22, most: 2 ** 25 };

/** Cuts a list into runs whose sizes add up to at most `limit`, or that have one item. */
function runsOf(items: Uint32Array, sizeOf: (item: number) => number, limit: number): Uint32Array[] {
  const runs: Uint32Array[] = [];
  for (let first = 0, end = 0; first < items.length; first = end) {
    let size = sizeOf(items[end++]);
    while (end < items.length && size + sizeOf(items[end]) <= limit) size += sizeOf(items[end++]);
    runs.push(items.subarray(first, end));
  }
  return runs;
}

/** Sorted by length, so that the invocations of a workgroup end together. They stay for later passes. */
function residentTrips(gpu: GpuSession, trips: Trips) {
  return gpu.resident(trips, () => {
    const short = indicesWhere(trips.count, (trip) => lengthOf(trips, trip) <= LONGEST);
    short.sort((a, b) => lengthOf(trips, a) - lengthOf(trips, b));
    const limit = Math.min(BATCH_SEGMENTS, gpu.maxBindingBytes / 4 - 1);
    return runsOf(short, (trip) => lengthOf(trips, trip), limit).map((members) => {
      const { segments, offsets } = selectTrips(trips, members);
      return {
        members,
        size: segments.length,
        arrays: { segments: gpu.upload(segments), offsets: gpu.upload(offsets) },
      };
    });
  });
}

export async function warpOnGpu(gpu: GpuSession, job: Warping): Promise<void> {
  const { costs, trips, references } = job;
  const kernel = await gpu.kernel({ label: 'warpDistances', pieces: [wgsl], constants: { LONGEST } });
  const width = costs.midpoints ? MIDPOINT_WORDS : costs.count;
  const fits = (reference: number): boolean =>
    lengthOf(references, reference) <= Math.min(LONGEST, COST_WORDS.most / width);
  const fitting = indicesWhere(references.count, fits);
  const batches = residentTrips(gpu, trips);
  const midpoints = gpu.resident(costs, () =>
    gpu.upload(costs.midpoints ?? new Float32Array(MIDPOINT_WORDS)),
  );
  const largest = batches.reduce((most, { size }) => Math.max(most, size), 1);
  const cells = Math.min(CELLS_A_SUBMIT, gpu.maxBindingBytes / 4);
  const groups = runsOf(
    fitting,
    (reference) => lengthOf(references, reference),
    Math.min(cells / largest, COST_WORDS.usual / width),
  );

  for (const [index, group] of batches.length > 0 ? groups.entries() : []) {
    const { segments, offsets } = selectTrips(references, group);
    const rows = new Float32Array(segments.length * width);
    for (const [at, segment] of segments.entries()) {
      await gpu.progress.tick(index / groups.length);
      rows.set(job.costsOf(segment), at * width);
    }
    const own = { costs: gpu.upload(rows), referenceOffsets: gpu.upload(offsets) };
    for (const [done, { members, arrays }] of batches.entries()) {
      const pairs = {
        tripCount: members.length,
        referenceCount: group.length,
        rowLength: costs.midpoints ? 0 : width,
      };
      const found = new Float32Array(members.length * group.length);
      const sums = gpu.allocate(found.length);
      gpu.dispatch(kernel, { pairs, ...arrays, ...own, midpoints, sums }, found.length);
      await gpu.read(sums, found);
      gpu.release(sums);
      for (let pair = 0; pair < found.length; pair++)
        job.record(group[Math.floor(pair / members.length)], members[pair % members.length], found[pair]);
      await gpu.progress.tick((index + (done + 1) / batches.length) / groups.length);
    }
    for (const array of Object.values(own)) gpu.release(array);
  }
  await warpOnHost(
    gpu.progress,
    job,
    fitting,
    indicesWhere(trips.count, (trip) => lengthOf(trips, trip) > LONGEST),
  );
  await warpOnHost(
    gpu.progress,
    job,
    indicesWhere(references.count, (reference) => !fits(reference)),
    sequence(trips.count),
  );
}

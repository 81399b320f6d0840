import wgsl from '../../../../shaders/warp-distances.wgsl?raw';
import { lengthOf, selectTrips, type Trips } from '../../../data/trips.ts';
import { indicesWhere, sequence } from '../../../math/order.ts';
import type { Column } from '../../columns/column.ts';
import type { Engine } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { warpOnHost } from './on-cpu.ts';
import { MIDPOINT_WORDS, type SegmentCosts, type Warping } from './problem.ts';

/** A longer trip goes to the host: older llvmpipe ends an invocation's loops after 65,535 turns in all. */
const LONGEST = 240;
const BATCH_SEGMENTS = 2 ** 20;
const BATCH_PAIRS = 2 ** 22;
/** Words touched for a cell of the table of partial sums. */
const CELL_COST = 6;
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

/** Some trips, by ascending length, so that the invocations of a workgroup end together. */
interface TripBatch {
  readonly members: Uint32Array;
  readonly segments: Column;
  readonly offsets: Column;
}

export interface PlacedTrips {
  readonly batches: readonly TripBatch[];
  readonly midpoints: Column;
}

function uploadTrips(engine: Engine, trips: Trips): TripBatch[] {
  const short = indicesWhere(trips.count, (trip) => lengthOf(trips, trip) <= LONGEST);
  short.sort((a, b) => lengthOf(trips, a) - lengthOf(trips, b));
  const limit = Math.min(BATCH_SEGMENTS, engine.bindingWords - 1);
  return runsOf(short, (trip) => lengthOf(trips, trip), limit).map((members) => {
    const { segments, offsets } = selectTrips(trips, members);
    return { members, segments: engine.upload(segments), offsets: engine.upload(offsets) };
  });
}

export async function placeTrips(engine: Engine, costs: SegmentCosts, trips: Trips): Promise<PlacedTrips> {
  return {
    batches: await engine.remember(['trips', trips], async (scope) => uploadTrips(scope, trips)),
    midpoints: await engine.remember(['midpoints', costs], async (scope) =>
      scope.upload(costs.midpoints ?? new Float32Array(MIDPOINT_WORDS)),
    ),
  };
}

export async function warpOnGpu(
  gpu: GpuSession,
  { batches, midpoints }: PlacedTrips,
  job: Warping,
): Promise<void> {
  const { costs, trips, references } = job;
  const kernel = await gpu.kernel({ label: 'warpDistances', pieces: [wgsl], constants: { LONGEST } });
  const width = costs.midpoints ? MIDPOINT_WORDS : costs.count;
  const fits = (reference: number): boolean =>
    lengthOf(references, reference) <= Math.min(LONGEST, COST_WORDS.most / width);
  const fitting = indicesWhere(references.count, fits);
  const largest = batches.reduce((most, { members }) => Math.max(most, members.length), 1);
  const mostPairs = Math.min(BATCH_PAIRS, gpu.maxBindingBytes / 4);
  const groups = runsOf(
    fitting,
    (reference) => lengthOf(references, reference),
    Math.min(mostPairs / largest, COST_WORDS.usual / width),
  );

  for (const [index, group] of batches.length > 0 ? groups.entries() : []) {
    const { segments, offsets } = selectTrips(references, group);
    const rows = new Float32Array(segments.length * width);
    for (const [at, segment] of segments.entries()) {
      await gpu.progress.tick(index / groups.length);
      rows.set(job.costsOf(segment), at * width);
    }
    const own = { costs: gpu.upload(rows), referenceOffsets: gpu.upload(offsets) };
    const longest = group.reduce((most, reference) => Math.max(most, lengthOf(references, reference)), 0);
    for (const [at, { members, ...batch }] of batches.entries()) {
      const count = members.length * group.length;
      const arrays = {
        ...own,
        segments: gpu.whole(batch.segments),
        offsets: gpu.whole(batch.offsets),
        midpoints: gpu.whole(midpoints),
        sums: gpu.allocate(count),
      };
      const work = {
        count,
        cost: (CELL_COST * segments.length * batch.segments.count) / count,
        worstCost: CELL_COST * longest * lengthOf(trips, members[members.length - 1]),
        done: (end: number) => (index + (at + end / count) / batches.length) / groups.length,
      };
      await gpu.pace(work, (first, end) => {
        const pairs = { tripCount: members.length, first, end, rowLength: costs.midpoints ? 0 : width };
        gpu.dispatch(kernel, { pairs, ...arrays }, end - first);
      });
      await gpu.readLater(arrays.sums, new Float32Array(count), (found) => {
        for (let pair = 0; pair < count; pair++)
          job.record(group[Math.floor(pair / members.length)], members[pair % members.length], found[pair]);
      });
      gpu.release(arrays.sums);
    }
    for (const array of Object.values(own)) gpu.release(array);
  }
  await gpu.readAll();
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

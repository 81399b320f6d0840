import wgsl from '../../../shaders/compare-lists.wgsl?raw';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import type { Neighbors } from './neighbors/lists.ts';

/** Full lists of the points' neighbours among themselves. */
type Lists = Pick<Neighbors, 'count' | 'indices'>;

/** Entries read in one submit, and between two ticks on the CPU. */
const GPU_BATCH_READS = 2 ** 25;
const CPU_BATCH_READS = 2 ** 22;

function sortEach({ count, indices }: Lists): Int32Array {
  const sorted = indices.slice();
  for (let start = 0; start < sorted.length; start += count) sorted.subarray(start, start + count).sort();
  return sorted;
}

async function compareOnGpu(gpu: GpuSession, neighbors: Lists, shares: boolean): Promise<Uint32Array> {
  const { count: width, indices } = neighbors;
  const counts = new Uint32Array(indices.length);
  if (width === 0) return counts;
  const kernel = await gpu.kernel({ label: 'compareLists', pieces: [wgsl] });
  const sorted = shares && sortEach(neighbors);
  const size = width * Math.max(1, Math.floor(gpu.maxBindingBytes / 4 / width));
  const chunks = Array.from({ length: Math.ceil(indices.length / size) }, (_, index) => {
    const [start, end] = [index * size, Math.min((index + 1) * size, indices.length)];
    const entries = gpu.upload(indices.subarray(start, end));
    const lists = sorted ? gpu.upload(sorted.subarray(start, end)) : entries;
    return { start, length: end - start, entries, lists };
  });
  const batch = Math.ceil(GPU_BATCH_READS / width);
  for (const { start, length, entries, lists } of chunks) {
    const found = gpu.allocate(length);
    for (let firstEntry = 0; firstEntry < length; firstEntry += batch) {
      const endEntry = Math.min(firstEntry + batch, length);
      const fields = { width, firstRow: start / width, firstEntry, endEntry, shares };
      for (const table of chunks) {
        const comparison = { ...fields, tableStart: table.start / width, tableCount: table.length / width };
        const values = { comparison, entries, lists, table: table.lists, counts: found };
        gpu.dispatch(kernel, values, endEntry - firstEntry);
      }
      await gpu.queue.wait();
      await gpu.progress.tick((start + endEntry) / indices.length);
    }
    await gpu.read(found, counts.subarray(start, start + length));
    gpu.release(found);
  }
  return counts;
}

async function eachRow(
  cpu: CpuSession,
  { count, indices }: Lists,
  work: (row: number) => void,
): Promise<void> {
  const batch = Math.ceil(CPU_BATCH_READS / count ** 2);
  for (let row = 0; row * count < indices.length; row++) {
    if (row % batch === 0) await cpu.progress.tick((row * count) / indices.length);
    work(row);
  }
}

async function mutualOnCpu(cpu: CpuSession, neighbors: Lists): Promise<Uint8Array> {
  const { count, indices } = neighbors;
  const mutual = new Uint8Array(indices.length);
  await eachRow(cpu, neighbors, (row) => {
    for (let entry = row * count; entry < (row + 1) * count; entry++) {
      // The lower row of a pair answers for both.
      if (indices[entry] < row) continue;
      let theirs = indices[entry] * count;
      const end = theirs + count;
      while (theirs < end && indices[theirs] !== row) theirs++;
      if (theirs === end) continue;
      mutual[entry] = 1;
      mutual[theirs] = 1;
    }
  });
  return mutual;
}

async function sharedOnCpu(cpu: CpuSession, neighbors: Lists): Promise<Uint32Array> {
  const { count, indices } = neighbors;
  const shared = new Uint32Array(indices.length);
  const listed = new Uint8Array(indices.length / (count || 1));
  await eachRow(cpu, neighbors, (row) => {
    const [start, end] = [row * count, (row + 1) * count];
    for (let entry = start; entry < end; entry++) listed[indices[entry]] = 1;
    for (let entry = start; entry < end; entry++) {
      const theirs = indices[entry] * count;
      let total = 0;
      for (let place = 0; place < count; place++) total += listed[indices[theirs + place]];
      shared[entry] = total;
    }
    for (let entry = start; entry < end; entry++) listed[indices[entry]] = 0;
  });
  return shared;
}

/** For each entry of the lists, 1 if that neighbour has the point in its own list. */
export const mutualFlags = definePass('mutualFlags', {
  gpu: async (gpu, neighbors: Lists) => new Uint8Array(await compareOnGpu(gpu, neighbors, false)),
  cpu: mutualOnCpu,
});

/** For each entry of the lists, how many rows are in both the point's list and that neighbour's. */
export const sharedCounts = definePass('sharedCounts', {
  gpu: (gpu, neighbors: Lists) => compareOnGpu(gpu, neighbors, true),
  cpu: sharedOnCpu,
});

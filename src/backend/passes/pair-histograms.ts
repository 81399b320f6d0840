import wgsl from '../../../shaders/pair-histograms.wgsl?raw';
import type { PointSet } from '../../data/point-set.ts';
import { addPairs, type PairBins } from '../../math/pair-histogram.ts';
import { clamp } from '../../math/statistics.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';

interface PointGroup {
  /** At least two, and as many in every group of one call. */
  readonly rows: Int32Array;
  /** Above zero: the Euclidean distance that counts as 1. */
  readonly reach: number;
}

/** Multiply-adds of one invocation, and between two ticks on the CPU. */
const PRODUCTS = { slice: 2 ** 12, tick: 2 ** 22 };
const LARGEST_BATCH_BYTES = 2 ** 24;

/** In units of the reach, from the group's first point, so that no magnitude troubles an f32. */
function gather({ data, dims }: PointSet, { rows, reach }: PointGroup, into: Float32Array): void {
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < dims; column++)
      into[i * dims + column] = (data[rows[i] * dims + column] - data[rows[0] * dims + column]) / reach;
  }
}

async function onGpu(
  gpu: GpuSession,
  points: PointSet,
  groups: readonly PointGroup[],
  { binCount, weights }: PairBins,
): Promise<Float64Array> {
  const histograms = new Float64Array(groups.length * binCount);
  if (groups.length === 0) return histograms;
  const kernel = await gpu.kernel({ label: 'pairHistograms', pieces: [wgsl] });
  const { dims } = points;
  const groupSize = groups[0].rows.length;
  const pairCount = (groupSize * (groupSize - 1)) / 2;
  const slicePairs = Math.max(groupSize, Math.ceil(PRODUCTS.slice / dims));
  const slicesEach = Math.ceil(pairCount / slicePairs);
  const [groupWords, sumWords] = [groupSize * dims, slicesEach * binCount];
  const fitting = Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / 4 / Math.max(groupWords, sumWords);
  const span = clamp(Math.floor(fitting), 1, groups.length);
  const placed = new Float32Array(span * groupWords);
  const arrays = {
    coordinates: gpu.allocate(placed.length),
    weights: gpu.upload(weights),
    sums: gpu.allocate(span * sumWords),
  };
  const shape = { dims, groupSize, slicesEach, slicePairs, binCount, cellCount: weights.length };
  const cost = pairCount * (2 * dims + 3) + sumWords;
  await gpu.pace({ count: groups.length, cost, unit: 1, span }, (first, end) => {
    const groupCount = end - first;
    for (let i = 0; i < groupCount; i++) gather(points, groups[first + i], placed.subarray(i * groupWords));
    gpu.write(arrays.coordinates, placed.subarray(0, groupCount * groupWords));
    gpu.clear(arrays.sums.range(0, groupCount * sumWords));
    gpu.dispatch(kernel, { ...arrays, batch: { ...shape, groupCount } }, groupCount * slicesEach);
    return gpu.readLater(arrays.sums, new Float32Array(groupCount * sumWords), (found) => {
      for (let slice = 0; slice < groupCount * slicesEach; slice++) {
        const to = (first + Math.floor(slice / slicesEach)) * binCount;
        for (let bin = 0; bin < binCount; bin++) histograms[to + bin] += found[slice * binCount + bin];
      }
    });
  });
  await gpu.readAll();
  return histograms;
}

async function onCpu(
  cpu: CpuSession,
  points: PointSet,
  groups: readonly PointGroup[],
  bins: PairBins,
): Promise<Float64Array> {
  const histograms = new Float64Array(groups.length * bins.binCount);
  const groupSize = groups[0]?.rows.length ?? 0;
  const placed = new Float32Array(groupSize * points.dims);
  const groupsEachTick = Math.ceil(PRODUCTS.tick / (groupSize * placed.length));
  for (const [at, group] of groups.entries()) {
    if (at % groupsEachTick === 0) await cpu.progress.tick(at / groups.length);
    gather(points, group, placed);
    addPairs(placed, points.dims, 0, groupSize, bins, histograms.subarray(at * bins.binCount));
  }
  return histograms;
}

/** For each group, a row of bins: the summed weights of its pairs that are within its reach. */
export const pairHistograms = definePass('pairHistograms', { gpu: onGpu, cpu: onCpu });

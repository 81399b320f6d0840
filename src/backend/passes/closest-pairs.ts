import wgsl from '../../../shaders/closest-pairs.wgsl?raw';
import fold from '../../../shaders/scan/fold.wgsl?raw';
import { GEOMETRIES } from '../../data/metric.ts';
import type { PointSet } from '../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../math/float.ts';
import { clamp } from '../../math/statistics.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { Keys } from '../keys.ts';

/** Words in each pair of runs: the start and end of one run of rows, then of the other. */
export const RUN_PAIR = 4;

/** Turns of one invocation's loops, of which old drivers allow 65,535 in all. */
const TILE_STEPS = 2 ** 14;
const WIDEST_TILE = 32;
/** Multiply-adds in one submit, and between two ticks on the CPU. */
const GPU_BATCH_PRODUCTS = 2 ** 26;
const CPU_BATCH_PRODUCTS = 2 ** 22;

/** Puts `value` among the `count` ascending values from `first`, if it is below the last of them. */
export function keepLeast(
  least: Float32Array | Float64Array,
  first: number,
  count: number,
  value: number,
): void {
  let at = first + count - 1;
  if (!(value < least[at])) return;
  for (; at > first && least[at - 1] > value; at--) least[at] = least[at - 1];
  least[at] = value;
}

/** The tiles that read the same two chunks, and the pair of runs that each is a part of. */
interface Bucket {
  readonly tiles: number[];
  readonly pairs: number[];
}

/** Cuts the runs into pieces of at most `side` rows, none of which crosses into another chunk. */
function cutIntoTiles(runs: Uint32Array, side: number, chunkRows: number, chunkCount: number) {
  const buckets = new Map<number, Bucket>();
  const pieceEnd = (start: number, end: number): number =>
    Math.min(end, start + side, start - (start % chunkRows) + chunkRows);
  const add = (pair: number, start: number, end: number, otherStart: number, otherEnd: number): void => {
    const [ours, theirs] = [Math.floor(start / chunkRows), Math.floor(otherStart / chunkRows)];
    const bucket = buckets.get(ours * chunkCount + theirs) ?? { tiles: [], pairs: [] };
    buckets.set(ours * chunkCount + theirs, bucket);
    const [first, otherFirst] = [ours * chunkRows, theirs * chunkRows];
    bucket.tiles.push(start - first, end - first, otherStart - otherFirst, otherEnd - otherFirst);
    bucket.pairs.push(pair);
  };
  for (let at = 0; at < runs.length; at += RUN_PAIR) {
    const [end, otherEnd] = [runs[at + 1], runs[at + 3]];
    for (let row = runs[at]; row < end; row = pieceEnd(row, end)) {
      for (let other = runs[at + 2]; other < otherEnd; other = pieceEnd(other, otherEnd))
        add(at / RUN_PAIR, row, pieceEnd(row, end), other, pieceEnd(other, otherEnd));
    }
  }
  return buckets;
}

async function closestOnGpu(gpu: GpuSession, points: PointSet, runs: Uint32Array, count: number) {
  const distances = new Float64Array((runs.length / RUN_PAIR) * count).fill(Infinity);
  if (distances.length === 0) return distances;
  const { dims } = points;
  const keys = new Keys(points);
  const kernel = await gpu.kernel({
    label: 'closestPairs',
    pieces: [fold, wgsl],
    constants: { FOLD: keys.fold },
  });
  const data = keys.unit === 1 ? points.data : points.data.map((value) => value / keys.unit);
  const chunkRows = Math.max(1, Math.floor(gpu.maxBindingBytes / 4 / dims));
  const chunks = Array.from({ length: Math.ceil(points.count / chunkRows) }, (_, chunk) =>
    gpu.upload(data.subarray(chunk * chunkRows * dims, (chunk + 1) * chunkRows * dims)),
  );
  const side = clamp(Math.floor(Math.sqrt(TILE_STEPS / (dims / 4 + count))), 1, WIDEST_TILE);
  const fitting = gpu.maxBindingBytes / 4 / Math.max(RUN_PAIR, count);
  const size = Math.max(1, Math.floor(Math.min(fitting, GPU_BATCH_PRODUCTS / (side * side * dims))));
  const buckets = cutIntoTiles(runs, side, chunkRows, chunks.length);
  let bucketsDone = 0;
  for (const [which, { tiles, pairs }] of buckets) {
    const [ours, theirs] = [chunks[Math.floor(which / chunks.length)], chunks[which % chunks.length]];
    for (let first = 0; first < pairs.length; first += size) {
      const tileCount = Math.min(size, pairs.length - first);
      const found = new Float32Array(tileCount * count).fill(LARGEST_FLOAT);
      const least = gpu.upload(found);
      const given = gpu.upload(new Uint32Array(tiles.slice(first * RUN_PAIR, (first + size) * RUN_PAIR)));
      gpu.dispatch(
        kernel,
        { batch: { dims, count, tileCount }, tiles: given, ours, theirs, least },
        tileCount,
      );
      await gpu.read(least, found);
      gpu.release(least);
      gpu.release(given);
      found.forEach((key, at) => {
        const pair = pairs[first + Math.floor(at / count)];
        if (key < LARGEST_FLOAT) keepLeast(distances, pair * count, count, keys.toDistance(key));
      });
      await gpu.progress.tick((bucketsDone + first / pairs.length) / buckets.size);
    }
    bucketsDone++;
  }
  return distances;
}

/** Keeps the least keys between one row and a run. Most keys are given up on before their last column. */
function measureRun(
  { data, dims, metric }: PointSet,
  row: number,
  run: Uint32Array,
  least: Float64Array,
): void {
  const { fold } = GEOMETRIES[metric];
  const [squares, adds] = [fold === 'squares', fold !== 'largest'];
  const own = row * dims;
  let bound = least[least.length - 1];
  for (let other = run[0] * dims, end = run[1] * dims; other < end; other += dims) {
    let key = 0;
    for (let column = 0; column < dims && key < bound; column++) {
      const gap = data[own + column] - data[other + column];
      if (squares) key += gap * gap;
      else key = adds ? key + Math.abs(gap) : Math.max(key, Math.abs(gap));
    }
    if (key >= bound) continue;
    keepLeast(least, 0, least.length, key);
    bound = least[least.length - 1];
  }
}

async function closestOnCpu(cpu: CpuSession, points: PointSet, runs: Uint32Array, count: number) {
  const least = new Float64Array((runs.length / RUN_PAIR) * count).fill(Infinity);
  let products = 0;
  for (let at = 0, first = 0; at < runs.length; at += RUN_PAIR, first += count) {
    const [others, kept] = [runs.subarray(at + 2, at + 4), least.subarray(first, first + count)];
    for (let row = runs[at]; row < runs[at + 1]; row++) measureRun(points, row, others, kept);
    products += (runs[at + 1] - runs[at]) * (others[1] - others[0]) * points.dims;
    if (products < CPU_BATCH_PRODUCTS) continue;
    products = 0;
    await cpu.progress.tick(at / runs.length);
  }
  const { toDistance } = GEOMETRIES[points.metric];
  return least.map((key) => (key < Infinity ? toDistance(key) : key));
}

/**
 * For each pair of runs of rows, the `count` least distances from a row of one to a row of the other,
 * ascending; Infinity where there are fewer. It tries every pair of rows, so it is for short runs.
 */
export const closestPairs = definePass('closestPairs', { gpu: closestOnGpu, cpu: closestOnCpu });

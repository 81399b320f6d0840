import wgsl from '../../../shaders/closest-pairs.wgsl?raw';
import folds from '../../../shaders/search/fold.wgsl?raw';
import { type Fold, GEOMETRIES } from '../../data/metric.ts';
import type { PointSet } from '../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../math/float.ts';
import { clamp } from '../../math/statistics.ts';
import type { Column } from '../columns/column.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePlacedPass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { Keys } from '../keys.ts';
import { indexPoints } from '../tree/point-index.ts';

/** Words in each pair of runs: the start and end of one run of rows, then of the other. */
export const RUN_PAIR = 4;

/** Turns of one invocation's loops, of which old drivers allow 65,535 in all. */
const TILE_STEPS = 2 ** 14;
const WIDEST_TILE = 32;
/** Of the tiles of a batch, or of what they find. */
const LARGEST_BATCH_BYTES = 2 ** 24;
/** Multiply-adds between two ticks on the CPU. */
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
  /** The pairs of rows in all of them. */
  area: number;
}

/** Cuts the runs into pieces of at most `side` rows, none of which crosses into another chunk. */
function cutIntoTiles(runs: Uint32Array, side: number, chunkRows: number, chunkCount: number) {
  const buckets = new Map<number, Bucket>();
  const pieceEnd = (start: number, end: number): number =>
    Math.min(end, start + side, start - (start % chunkRows) + chunkRows);
  const add = (pair: number, start: number, end: number, otherStart: number, otherEnd: number): void => {
    const [ours, theirs] = [Math.floor(start / chunkRows), Math.floor(otherStart / chunkRows)];
    const bucket = buckets.get(ours * chunkCount + theirs) ?? { tiles: [], pairs: [], area: 0 };
    buckets.set(ours * chunkCount + theirs, bucket);
    const [first, otherFirst] = [ours * chunkRows, theirs * chunkRows];
    bucket.tiles.push(start - first, end - first, otherStart - otherFirst, otherEnd - otherFirst);
    bucket.pairs.push(pair);
    bucket.area += (end - start) * (otherEnd - otherStart);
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

async function closestOnGpu(
  gpu: GpuSession,
  blocks: Column,
  points: PointSet,
  runs: Uint32Array,
  count: number,
) {
  const distances = new Float64Array((runs.length / RUN_PAIR) * count).fill(Infinity);
  if (distances.length === 0) return distances;
  const { dims } = points;
  const keys = new Keys(points);
  const kernel = await gpu.kernel({
    label: 'closestPairs',
    pieces: [folds, wgsl],
    constants: { FOLD: keys.fold },
  });
  const chunkRows = Math.min(points.count, gpu.partRows(blocks));
  const chunkCount = Math.ceil(points.count / chunkRows);
  const side = clamp(Math.floor(Math.sqrt(TILE_STEPS / (dims / 4 + count))), 1, WIDEST_TILE);
  const fitting = Math.min(gpu.maxBindingBytes, LARGEST_BATCH_BYTES) / 4 / Math.max(RUN_PAIR, count);
  const buckets = [...cutIntoTiles(runs, side, chunkRows, chunkCount)];
  for (const [index, [which, { tiles, pairs, area }]] of buckets.entries()) {
    const [ours, theirs] = [Math.floor(which / chunkCount), which % chunkCount].map(
      (chunk) => gpu.partOf(blocks, chunk * chunkRows).array,
    );
    const work = {
      count: pairs.length,
      cost: (2 * dims * area) / pairs.length + count,
      worstCost: side * side * (2 * dims + count),
      span: Math.max(1, Math.floor(fitting)),
      done: (end: number) => (index + end / pairs.length) / buckets.length,
    };
    await gpu.pace(work, async (first, end) => {
      const tileCount = end - first;
      const found = new Float32Array(tileCount * count).fill(LARGEST_FLOAT);
      const own = {
        least: gpu.upload(found),
        tiles: gpu.upload(new Uint32Array(tiles.slice(first * RUN_PAIR, end * RUN_PAIR))),
      };
      gpu.dispatch(kernel, { batch: { dims, count, tileCount }, ours, theirs, ...own }, tileCount);
      await gpu.readLater(own.least, found, () =>
        found.forEach((key, at) => {
          const pair = pairs[first + Math.floor(at / count)];
          if (key < LARGEST_FLOAT) keepLeast(distances, pair * count, count, keys.toDistance(key));
        }),
      );
      for (const array of Object.values(own)) gpu.release(array);
    });
  }
  await gpu.readAll();
  return distances;
}

function foldGap(fold: Fold, key: number, gap: number): number {
  if (fold === 'squares') return key + gap * gap;
  return fold === 'absolutes' ? key + Math.abs(gap) : Math.max(key, Math.abs(gap));
}

/** Measures pairs of runs. Most rows are too far from the other run's box to be worth trying. */
class RunMeasurer {
  private readonly data: Float32Array;
  private readonly dims: number;
  private readonly fold: Fold;
  /** For each row of the two runs, its key with the box around the other. */
  private readonly floors: Float64Array;
  private readonly candidates: Uint32Array;

  constructor({ data, dims, count, metric }: PointSet) {
    this.data = data;
    this.dims = dims;
    this.fold = GEOMETRIES[metric].fold;
    this.floors = new Float64Array(count);
    this.candidates = new Uint32Array(count);
  }

  measure(start: number, end: number, otherStart: number, otherEnd: number, least: Float64Array): void {
    const { floors, candidates } = this;
    const last = least.length - 1;
    this.setFloors(start, end, otherStart, otherEnd);
    this.setFloors(otherStart, otherEnd, start, end);
    // The most promising row goes first, for a good bound.
    let best = start;
    for (let row = start; row < end; row++) if (floors[row] < floors[best]) best = row;
    let found = 0;
    for (let other = otherStart; other < otherEnd; other++) candidates[found++] = other;
    this.tryRow(best, found, least);
    let bound = Infinity;
    for (let row = start; row < end; row++) {
      if (row === best || floors[row] >= least[last]) continue;
      if (least[last] < bound) {
        bound = least[last];
        found = this.keepCandidates(found, bound);
      }
      this.tryRow(row, found, least);
    }
  }

  private keepCandidates(found: number, bound: number): number {
    const { floors, candidates } = this;
    let kept = 0;
    for (let at = 0; at < found; at++)
      if (floors[candidates[at]] < bound) candidates[kept++] = candidates[at];
    return kept;
  }

  private setFloors(start: number, end: number, boxStart: number, boxEnd: number): void {
    const { data, dims, fold, floors } = this;
    for (let row = start; row < end; row++) floors[row] = 0;
    for (let column = 0; column < dims; column++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = boxStart * dims + column; at < boxEnd * dims; at += dims) {
        if (data[at] < low) low = data[at];
        if (data[at] > high) high = data[at];
      }
      for (let row = start; row < end; row++) {
        const value = data[row * dims + column];
        if (value < low) floors[row] = foldGap(fold, floors[row], low - value);
        else if (value > high) floors[row] = foldGap(fold, floors[row], value - high);
      }
    }
  }

  private tryRow(row: number, found: number, least: Float64Array): void {
    const { data, dims, fold, candidates } = this;
    const own = row * dims;
    const squares = fold === 'squares';
    let bound = least[least.length - 1];
    for (let at = 0; at < found; at++) {
      const other = candidates[at] * dims;
      let key = 0;
      for (let column = 0; column < dims; column++) {
        const gap = data[own + column] - data[other + column];
        key = squares ? key + gap * gap : foldGap(fold, key, gap);
      }
      if (key >= bound) continue;
      keepLeast(least, 0, least.length, key);
      bound = least[least.length - 1];
    }
  }
}

async function closestOnCpu(cpu: CpuSession, points: PointSet, runs: Uint32Array, count: number) {
  const least = new Float64Array((runs.length / RUN_PAIR) * count).fill(Infinity);
  const measurer = new RunMeasurer(points);
  let products = 0;
  for (let at = 0, first = 0; at < runs.length; at += RUN_PAIR, first += count) {
    const pairCount = (runs[at + 1] - runs[at]) * (runs[at + 3] - runs[at + 2]);
    if (pairCount === 0) continue;
    measurer.measure(
      runs[at],
      runs[at + 1],
      runs[at + 2],
      runs[at + 3],
      least.subarray(first, first + count),
    );
    products += pairCount * points.dims;
    if (products < CPU_BATCH_PRODUCTS) continue;
    products = 0;
    await cpu.progress.tick(at / runs.length);
  }
  const { toDistance } = GEOMETRIES[points.metric];
  return least.map((key) => (key < Infinity ? toDistance(key) : key));
}

/**
 * For each pair of separate runs of rows, the `count` least distances from a row of one to a row of the other,
 * ascending; Infinity where there are fewer. It may try every pair of rows: keep runs short.
 */
export const closestPairs = definePlacedPass('closestPairs', {
  place: async (engine, points: PointSet) => (await indexPoints(engine, points, false)).blocks,
  gpu: closestOnGpu,
  cpu: closestOnCpu,
});

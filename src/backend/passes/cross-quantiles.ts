import wgsl from '../../../shaders/cross-quantiles.wgsl?raw';
import type { PointSet } from '../../data/point-set.ts';
import type { CpuSession } from '../cpu/session.ts';
import { definePass } from '../engine.ts';
import type { GpuSession } from '../gpu/session.ts';
import { unitOf } from './linear/batches.ts';

export const MAX_GROUP_SIZE = 12;

interface Grouping {
  /** The rows of each group: at least one, and at most MAX_GROUP_SIZE. */
  readonly groups: readonly Uint32Array[];
  /** Two groups for each pair, flat. */
  readonly pairs: Uint32Array;
}

const MOST_KEYS = MAX_GROUP_SIZE ** 2;
const PAIR_WORDS = 4;
/** About how often the selection looks at each key. */
const SELECTION_TURNS = 8;

/** A grouping as the kernel takes it: its points side by side, and PAIR_WORDS for each pair. */
function pack({ data, dims }: PointSet, { groups, pairs }: Grouping, share: number, unit: number) {
  const starts = new Uint32Array(groups.length + 1);
  for (const [group, rows] of groups.entries()) starts[group + 1] = starts[group] + rows.length;
  const coordinates = new Float32Array(starts[groups.length] * dims);
  let to = 0;
  for (const rows of groups) {
    for (const row of rows)
      for (let column = 0; column < dims; column++) coordinates[to++] = data[row * dims + column] / unit;
  }
  const words = new Uint32Array((PAIR_WORDS * pairs.length) / 2);
  let keyCount = 0;
  for (let at = 0; at < pairs.length; at += 2) {
    const [height, width] = [groups[pairs[at]].length, groups[pairs[at + 1]].length];
    words[2 * at] = starts[pairs[at]];
    words[2 * at + 1] = starts[pairs[at + 1]];
    words[2 * at + 2] = height | (width << 16);
    words[2 * at + 3] = Math.max(1, Math.floor(share * (height * width)));
    keyCount += height * width;
  }
  return { coordinates, words, keyCount };
}

async function onGpu(
  gpu: GpuSession,
  points: PointSet,
  groupings: readonly Grouping[],
  share: number,
): Promise<Float32Array[]> {
  const kernel = await gpu.kernel({ label: 'crossQuantiles', pieces: [wgsl], constants: { MOST_KEYS } });
  const { dims } = points;
  const unit = unitOf(points);
  const span = Math.ceil(gpu.maxBindingBytes / 4 / PAIR_WORDS);
  const keyCost = 2 * dims + SELECTION_TURNS;
  const squares: Float32Array[] = [];
  for (const [index, grouping] of groupings.entries()) {
    const { coordinates, words, keyCount } = pack(points, grouping, share, unit);
    const count = words.length / PAIR_WORDS;
    const keys = new Float32Array(count);
    const placed = gpu.upload(coordinates);
    const costs = { cost: (keyCost * keyCount) / count, worstCost: keyCost * MOST_KEYS };
    const done = (end: number) => (index + end / count) / groupings.length;
    await gpu.pace({ count, ...costs, span, done }, async (first, end) => {
      const pairs = gpu.upload(words.subarray(PAIR_WORDS * first, PAIR_WORDS * end));
      const quantiles = gpu.allocate(end - first);
      const batch = { dims, pairCount: end - first };
      gpu.dispatch(kernel, { batch, coordinates: placed, pairs, quantiles }, end - first);
      await gpu.readLater(quantiles, keys.subarray(first, end));
      for (const array of [pairs, quantiles]) gpu.release(array);
    });
    gpu.release(placed);
    squares.push(keys);
  }
  await gpu.readAll();
  return squares.map((keys) => keys.map((key) => Math.sqrt(key) * unit));
}

/** The value that sorting the first `count` would put at `place`, by Hoare's selection. Reorders them. */
function selectAt(values: Float64Array, count: number, place: number): number {
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[place];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const moved = values[left];
      values[left++] = values[right];
      values[right--] = moved;
    }
    if (right < place) low = left;
    if (place < left) high = right;
  }
  return values[place];
}

function quantilesOf(coordinates: Float32Array, words: Uint32Array, dims: number): Float32Array {
  const quantiles = new Float32Array(words.length / PAIR_WORDS);
  const keys = new Float64Array(MOST_KEYS);
  for (let at = 0; at < words.length; at += PAIR_WORDS) {
    const firstEnd = (words[at] + (words[at + 2] & 0xffff)) * dims;
    const secondEnd = (words[at + 1] + (words[at + 2] >> 16)) * dims;
    let count = 0;
    for (let first = words[at] * dims; first < firstEnd; first += dims) {
      for (let second = words[at + 1] * dims; second < secondEnd; second += dims) {
        let key = 0;
        for (let column = 0; column < dims; column++) {
          const gap = coordinates[first + column] - coordinates[second + column];
          key += gap * gap;
        }
        keys[count++] = key;
      }
    }
    quantiles[at / PAIR_WORDS] = selectAt(keys, count, words[at + 3] - 1);
  }
  return quantiles;
}

async function onCpu(
  cpu: CpuSession,
  points: PointSet,
  groupings: readonly Grouping[],
  share: number,
): Promise<Float32Array[]> {
  const unit = unitOf(points);
  const results: Float32Array[] = [];
  for (const grouping of groupings) {
    const { coordinates, words } = pack(points, grouping, share, unit);
    results.push(quantilesOf(coordinates, words, points.dims).map((key) => Math.sqrt(key) * unit));
    await cpu.progress.tick(results.length / groupings.length);
  }
  return results;
}

/** For each grouping and pair: of the c Euclidean distances across it, the max(1, ⌊share × c⌋)-th least. */
export const crossQuantiles = definePass('crossQuantiles', { gpu: onGpu, cpu: onCpu });

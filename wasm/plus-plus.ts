// Greedy k-means++, the twin of shaders/plus-plus. A round measures, for every candidate and segment
// of the points, the cost that would be left; the winner's costs are then the odds of the next draw.

import { total } from './shared/lanes';

let blocks: usize = 0;
let blockCount: u32 = 0;
let blockBytes: u32 = 0;
let dims: u32 = 0;
let weights: usize = 0;
/** Each point's key to the nearest seed but the newest. */
let nearest: usize = 0;
/** For each candidate, an f32 for each segment. */
let costs: usize = 0;
let segmentBlocks: u32 = 0;
let segmentCount: u32 = 0;
let newestSeed: u32 = 0;
let candidates: usize = 0;
let trials: u32 = 0;

@unmanaged
class Seeding {
  blocks: usize;
  blockCount: u32;
  /** The columns in a block, of which the run takes `dims`. */
  stride: u32;
  dims: u32;
  weights: usize;
  nearest: usize;
  costs: usize;
  segmentBlocks: u32;
}

export function configure(job: Seeding): void {
  blocks = job.blocks;
  blockCount = job.blockCount;
  blockBytes = job.stride * 32;
  dims = job.dims;
  weights = job.weights;
  nearest = job.nearest;
  costs = job.costs;
  segmentBlocks = job.segmentBlocks;
  segmentCount = (blockCount + segmentBlocks - 1) / segmentBlocks;
}

// @inline
function laneOf(row: u32): usize {
  return blocks + (row >> 3) * blockBytes + (row & 7) * 4;
}

/** The cost of a segment if `row` were a seed; with `keep`, it becomes one. */
// @inline
function measureSegment(segment: u32, row: u32, keep: bool): f32 {
  const seed = laneOf(row);
  const end = min((segment + 1) * segmentBlocks, blockCount);
  let cost = f32x4.splat(0);
  for (let index = segment * segmentBlocks; index < end; index++) {
    const block = blocks + index * blockBytes;
    let left = f32x4.splat(0);
    let right = left;
    for (let at: u32 = 0; at < dims * 32; at += 32) {
      const value = v128.load32_splat(seed + at);
      const leftGaps = f32x4.sub(v128.load(block + at), value);
      const rightGaps = f32x4.sub(v128.load(block + at, 16), value);
      left = f32x4.add(left, f32x4.mul(leftGaps, leftGaps));
      right = f32x4.add(right, f32x4.mul(rightGaps, rightGaps));
    }
    const at = index * 32;
    left = f32x4.pmin(left, v128.load(nearest + at));
    right = f32x4.pmin(right, v128.load(nearest + at, 16));
    if (keep) {
      v128.store(nearest + at, left);
      v128.store(nearest + at, right, 16);
    } else {
      const pair = f32x4.add(
        f32x4.mul(left, v128.load(weights + at)),
        f32x4.mul(right, v128.load(weights + at, 16)),
      );
      cost = f32x4.add(cost, pair);
    }
  }
  return total(cost);
}

export function setRound(newestRow: u32, candidateArea: usize, candidateCount: u32): void {
  newestSeed = newestRow;
  candidates = candidateArea;
  trials = candidateCount;
}

/** Takes in the newest seed and measures the candidates, over a range of segments. */
export function measure(first: u32, end: u32): void {
  for (let segment = first; segment < end; segment++) {
    measureSegment(segment, newestSeed, true);
    for (let trial: u32 = 0; trial < trials; trial++) {
      const cost = measureSegment(segment, load<u32>(candidates + trial * 4), false);
      store<f32>(costs + (trial * segmentCount + segment) * 4, cost);
    }
  }
}

/** The cost that a candidate would leave. */
export function costOf(trial: u32): f64 {
  let cost: f64 = 0;
  for (let segment: u32 = 0; segment < segmentCount; segment++) {
    cost += load<f32>(costs + (trial * segmentCount + segment) * 4);
  }
  return cost;
}

/** The row at which the running cost, with candidate `trial` at row `newest` as a seed, passes `target`. */
export function draw(trial: u32, newest: u32, target: f64): u32 {
  // Rounding may leave the target just out of reach: then the last one with a cost is taken.
  let chosen: u32 = 0;
  let rest = target;
  let before: f64 = 0;
  for (let segment: u32 = 0; segment < segmentCount && before <= target; segment++) {
    const cost = load<f32>(costs + (trial * segmentCount + segment) * 4);
    if (cost === 0) continue;
    chosen = segment;
    rest = target - before;
    before += cost;
  }
  measureSegment(chosen, newest, true);
  const end = min((chosen + 1) * segmentBlocks, blockCount) * 8;
  let drawn = newest;
  for (let row = chosen * segmentBlocks * 8; row < end && rest >= 0; row++) {
    const cost = load<f32>(nearest + row * 4) * load<f32>(weights + row * 4);
    if (cost > 0) drawn = row;
    rest -= cost;
  }
  return drawn;
}

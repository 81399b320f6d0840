// The twin of shaders/farthest-first.wgsl.

import { foldGaps, SQUARES } from './shared/lanes';

let points: usize = 0;
let near: usize = 0;
let ranks: usize = 0;
let dims: u32 = 0;
let fold: u32 = 0;

export function configure(pointsAt: usize, nearAt: usize, ranksAt: usize, columns: u32, by: u32): void {
  points = pointsAt;
  near = nearAt;
  ranks = ranksAt;
  dims = columns;
  fold = by;
}

/** Updates four points, and gives the position of the farthest so far. */
// @inline
function updateQuad(keys: v128, position: u32, rank: u32, farthest: u32): u32 {
  const at = position * 4;
  const before = v128.load(near + at);
  const after = f32x4.pmin(before, keys);
  v128.store(near + at, after);
  v128.store(ranks + at, v128.bitselect(i32x4.splat(rank), v128.load(ranks + at), f32x4.lt(keys, before)));
  let winner = farthest;
  if (v128.any_true(f32x4.gt(after, v128.load32_splat(near + winner * 4)))) {
    for (let other = position; other < position + 4; other++) {
      if (load<f32>(near + other * 4) > load<f32>(near + winner * 4)) winner = other;
    }
  }
  return winner;
}

// @inline
function updateSegment(by: u32, start: u32, end: u32, pick: u32, rank: u32): u32 {
  const pivot = points + (pick >> 3) * dims * 32 + (pick & 7) * 4;
  let farthest = start;
  for (let position = start; position < end; position += 8) {
    const block = points + position * dims * 4;
    let left = f32x4.splat(0);
    let right = left;
    for (let at: usize = 0; at < dims * 32; at += 32) {
      const value = v128.load32_splat(pivot + at);
      left = foldGaps(by, left, f32x4.sub(v128.load(block + at), value));
      right = foldGaps(by, right, f32x4.sub(v128.load(block + at, 16), value));
    }
    farthest = updateQuad(left, position, rank, farthest);
    farthest = updateQuad(right, position + 4, rank, farthest);
  }
  return farthest;
}

/** Measures a segment against the point at position `pick`, and gives the position to pick next. */
export function advance(start: u32, end: u32, pick: u32, rank: u32): u32 {
  if (fold === SQUARES) return updateSegment(SQUARES, start, end, pick, rank);
  return updateSegment(fold, start, end, pick, rank);
}

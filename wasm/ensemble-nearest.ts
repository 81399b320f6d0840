// The twin of shaders/ensemble-nearest.wgsl, for one block of points. It has room to keep a view's
// distances, so it measures them once.

import { SQUARES } from './shared/lanes';
import { floatTile, Stored } from './shared/tile';

/** The bytes of eight floats: a column of a block, or one value for each of its points. */
const EIGHT: u32 = 32;

@unmanaged
class Roots {
  // @inline
  take(out: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
    changetype<Stored>(0).take(out, stride, f32x4.sqrt(a), f32x4.sqrt(b), f32x4.sqrt(c), f32x4.sqrt(d));
  }
}

/** For half a block: adds a view's distances to the scores, each over its two row sums. */
function addScores(distances: usize, count: u32, inverseSums: usize, views: u32, scores: usize): void {
  const zero = f32x4.splat(0);
  let sum = zero;
  for (let at: u32 = 0; at < count * EIGHT; at += EIGHT) sum = f32x4.add(sum, v128.load(distances + at));
  const inverse = v128.and(f32x4.div(f32x4.splat(1), sum), f32x4.gt(sum, zero));
  for (let reference: u32 = 0; reference < count; reference++) {
    const at = reference * EIGHT;
    const theirs = v128.load32_splat(inverseSums + (reference >> 3) * views * EIGHT + (reference & 7) * 4);
    const term = f32x4.mul(v128.load(distances + at), f32x4.add(inverse, theirs));
    v128.store(scores + at, f32x4.add(v128.load(scores + at), term));
  }
}

function leastScore(scores: usize, count: u32): v128 {
  let best = v128.load(scores);
  let winner = i32x4.splat(0);
  for (let reference: u32 = 1; reference < count; reference++) {
    const score = v128.load(scores + reference * EIGHT);
    winner = v128.bitselect(i32x4.splat(reference), winner, f32x4.lt(score, best));
    best = f32x4.pmin(best, score);
  }
  return winner;
}

export function nearestOfBlock(
  block: usize,
  views: u32,
  viewDims: u32,
  references: usize,
  inverseSums: usize,
  count: u32,
  distances: usize,
  scores: usize,
  nearest: usize,
): void {
  memory.fill(scores, 0, count * EIGHT);
  for (let view: u32 = 0; view < views; view++) {
    const columns = view * viewDims * EIGHT;
    for (let first: u32 = 0; first < count; first += 4) {
      const entries = references + (first >> 3) * views * viewDims * EIGHT + (first & 7) * 4;
      const out = distances + first * EIGHT;
      floatTile<Roots>(SQUARES, block + columns, entries + columns, viewDims * EIGHT, 0, out, EIGHT);
    }
    addScores(distances, count, inverseSums + view * EIGHT, views, scores);
    addScores(distances + 16, count, inverseSums + view * EIGHT, views, scores + 16);
  }
  v128.store(nearest, leastScore(scores, count));
  v128.store(nearest, leastScore(scores + 16, count), 16);
}

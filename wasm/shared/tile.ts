// The register tiles: eight lanes by four rows, since eight accumulators leave registers for the loads.

import { foldGaps } from './lanes';

/** Beside the folds of gaps: sums of products. */
export const PRODUCTS: u32 = 0x100;
/** The same, of two rows by four that are `stride` bytes apart. The lanes run along the rows. */
export const ROW_PRODUCTS: u32 = 0x101;

// @inline
function addTerms(by: u32, sums: v128, lanes: v128, entry: v128): v128 {
  if (by >= PRODUCTS) return f32x4.add(sums, f32x4.mul(lanes, entry));
  return foldGaps(by, sums, f32x4.sub(lanes, entry));
}

/**
 * The eight points of a block by the four at `quad` in another, over `bytes` of their columns. A function
 * returns one value, so each half of the sums goes to `take` of an unmanaged `Sink`.
 */
// @inline
export function floatTile<Sink>(
  by: u32,
  block: usize,
  quad: usize,
  bytes: usize,
  stride: usize,
  out: usize,
  outStride: usize,
): void {
  const inRows = by === ROW_PRODUCTS;
  let left0 = f32x4.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  for (let at: usize = 0; at < bytes; at += inRows ? 16 : 32) {
    const left = v128.load(block + at);
    const right = inRows ? v128.load(block + stride + at) : v128.load(block + at, 16);
    let entry = inRows ? v128.load(quad + at) : v128.load32_splat(quad + at);
    left0 = addTerms(by, left0, left, entry);
    right0 = addTerms(by, right0, right, entry);
    entry = inRows ? v128.load(quad + stride + at) : v128.load32_splat(quad + at, 4);
    left1 = addTerms(by, left1, left, entry);
    right1 = addTerms(by, right1, right, entry);
    entry = inRows ? v128.load(quad + 2 * stride + at) : v128.load32_splat(quad + at, 8);
    left2 = addTerms(by, left2, left, entry);
    right2 = addTerms(by, right2, right, entry);
    entry = inRows ? v128.load(quad + 3 * stride + at) : v128.load32_splat(quad + at, 12);
    left3 = addTerms(by, left3, left, entry);
    right3 = addTerms(by, right3, right, entry);
  }
  const sink = changetype<Sink>(0);
  sink.take(out, outStride, left0, left1, left2, left3);
  sink.take(out + (inRows ? 8 : 16), outStride, right0, right1, right2, right3);
}

/** The sink that stores the sums as they are. */
@unmanaged
export class Stored {
  // @inline
  take(out: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
    v128.store(out, a);
    v128.store(out + stride, b);
    v128.store(out + 2 * stride, c);
    v128.store(out + 3 * stride, d);
  }
}

// @inline
function addDots(sums: v128, lanes: v128, pair: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(lanes, pair));
}

// @inline
function squaresOf(dots: v128, length: v128, lengths: v128): v128 {
  return i32x4.sub(i32x4.add(length, lengths), i32x4.add(dots, dots));
}

/**
 * Stores the squared distances of eight quantised vectors to each of four others, `a` to `d`. The eight have
 * their squared lengths at `block` and their words interleaved at `words`. The four start with their squared
 * lengths, and have at least one word from byte `start` to `end`.
 */
// @inline
export function quantizedTile(
  block: usize,
  words: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  start: usize,
  end: usize,
  out: usize,
): void {
  let left0 = i32x4.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  let at = start;
  do {
    const left = v128.load(words + at * 8);
    const right = v128.load(words + at * 8, 16);
    let pair = v128.load32_splat(a + at);
    left0 = addDots(left0, left, pair);
    right0 = addDots(right0, right, pair);
    pair = v128.load32_splat(b + at);
    left1 = addDots(left1, left, pair);
    right1 = addDots(right1, right, pair);
    pair = v128.load32_splat(c + at);
    left2 = addDots(left2, left, pair);
    right2 = addDots(right2, right, pair);
    pair = v128.load32_splat(d + at);
    left3 = addDots(left3, left, pair);
    right3 = addDots(right3, right, pair);
    at += 4;
  } while (at < end);
  const front = v128.load(block);
  const back = v128.load(block, 16);
  let length = v128.load32_splat(a);
  v128.store(out, squaresOf(left0, length, front), 0);
  v128.store(out, squaresOf(right0, length, back), 16);
  length = v128.load32_splat(b);
  v128.store(out, squaresOf(left1, length, front), 32);
  v128.store(out, squaresOf(right1, length, back), 48);
  length = v128.load32_splat(c);
  v128.store(out, squaresOf(left2, length, front), 64);
  v128.store(out, squaresOf(right2, length, back), 80);
  length = v128.load32_splat(d);
  v128.store(out, squaresOf(left3, length, front), 96);
  v128.store(out, squaresOf(right3, length, back), 112);
}

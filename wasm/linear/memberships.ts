// The twins of shaders/linear/lengths.wgsl (without axes) and memberships.wgsl.

import { decay, multiplyAdd } from '../shared/lanes';

/** The bytes of one column of a block. */
const COLUMN: u32 = 32;
const FARTHEST: f32 = 1e37;
const NEGLIGIBLE: f32 = 40;
const LEAST_SHARE: f32 = 1e-32;

export function scaledLengths(
  blocks: usize,
  blockCount: u32,
  dims: u32,
  centers: usize,
  scales: usize,
  components: u32,
  out: usize,
): void {
  for (let block: u32 = 0; block < blockCount; block++) {
    const values = blocks + block * dims * COLUMN;
    for (let j: u32 = 0; j < components; j++) {
      let left = f32x4.splat(0);
      let right = left;
      for (let column: u32 = 0; column < dims; column++) {
        const center = v128.load32_splat(centers + 4 * (j * dims + column));
        const scale = v128.load32_splat(scales + 4 * (j * dims + column));
        const leftGaps = f32x4.mul(f32x4.sub(v128.load(values + column * COLUMN), center), scale);
        const rightGaps = f32x4.mul(f32x4.sub(v128.load(values + column * COLUMN, 16), center), scale);
        left = f32x4.add(left, f32x4.mul(leftGaps, leftGaps));
        right = f32x4.add(right, f32x4.mul(rightGaps, rightGaps));
      }
      v128.store(out + (block * components + j) * COLUMN, left);
      v128.store(out + (block * components + j) * COLUMN, right, 16);
    }
  }
}

/** ln x for normal floats above zero. */
// @inline
function logarithm(x: v128): v128 {
  // Taking off the bits of √½ leaves the power of two that brings x between √½ and √2.
  const doublings = i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  const rest = i32x4.sub(x, i32x4.shl(doublings, 23));
  const ratio = f32x4.div(f32x4.sub(rest, f32x4.splat(1)), f32x4.add(rest, f32x4.splat(1)));
  const square = f32x4.mul(ratio, ratio);
  let series = multiplyAdd(multiplyAdd(f32x4.splat(2.0 / 9), square, 2.0 / 7), square, 2.0 / 5);
  series = multiplyAdd(multiplyAdd(series, square, 2.0 / 3), square, 2);
  const whole = f32x4.mul(f32x4.convert_i32x4_s(doublings), f32x4.splat(f32(Math.LN2)));
  return f32x4.add(whole, f32x4.mul(series, ratio));
}

/** For a base from 0 to 1. */
// @inline
function power(base: v128, exponent: f32): v128 {
  if (exponent === 1) return base;
  const raised = decay(f32x4.mul(f32x4.splat(-exponent), logarithm(f32x4.pmax(base, f32x4.splat(1e-37)))));
  return v128.and(raised, f32x4.gt(base, f32x4.splat(0)));
}

export function memberships(
  shares: usize,
  blockCount: u32,
  components: u32,
  offsets: usize,
  weights: usize,
  fuzziness: f32,
  raised: bool,
  verdicts: usize,
): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const half = f32x4.splat(0.5);
  const exponent: f32 = 1 / (fuzziness - 1);
  for (let quad: u32 = 0; quad < 2 * blockCount; quad++) {
    const first = shares + (quad >> 1) * components * COLUMN + (quad & 1) * 16;
    const end = first + components * COLUMN;
    let least = f32x4.splat(3 * FARTHEST);
    let best = zero;
    let nearest = zero;
    let index = zero;
    for (let j: u32 = 0; j < components; j++) {
      // In this order, NaN gives the bound too.
      const squared = f32x4.pmin(f32x4.splat(FARTHEST), v128.load(first + j * COLUMN));
      const cost = f32x4.add(squared, v128.load32_splat(offsets + 4 * j));
      const better = f32x4.lt(cost, least);
      least = f32x4.pmin(least, cost);
      best = v128.bitselect(index, best, better);
      nearest = v128.bitselect(squared, nearest, better);
      index = f32x4.add(index, one);
      v128.store(first + j * COLUMN, cost);
    }

    let total = zero;
    for (let at = first; at < end; at += COLUMN) {
      const cost = v128.load(at);
      if (fuzziness > 0) {
        const ratio = v128.bitselect(f32x4.div(least, cost), one, f32x4.gt(cost, least));
        const odds = power(ratio, exponent);
        total = f32x4.add(total, odds);
        v128.store(at, raised ? f32x4.mul(odds, ratio) : odds);
      } else {
        const excess = f32x4.mul(half, f32x4.sub(cost, least));
        const counts = f32x4.lt(excess, f32x4.splat(NEGLIGIBLE));
        const odds = v128.any_true(counts) ? v128.and(decay(v128.and(excess, counts)), counts) : zero;
        total = f32x4.add(total, odds);
        v128.store(at, odds);
      }
    }

    const top = f32x4.div(one, total);
    let factor = f32x4.mul(v128.load(weights + 16 * quad), top);
    let score = f32x4.sub(logarithm(total), f32x4.mul(half, least));
    if (fuzziness > 0) {
      const damping = power(top, fuzziness - 1);
      if (raised) factor = f32x4.mul(factor, damping);
      score = f32x4.mul(least, damping);
    }
    for (let at = first; at < end; at += COLUMN) {
      const share = f32x4.mul(v128.load(at), factor);
      v128.store(at, v128.and(share, f32x4.gt(share, f32x4.splat(LEAST_SHARE))));
    }
    const verdict = verdicts + (quad >> 1) * 4 * COLUMN + (quad & 1) * 16;
    v128.store(verdict, best);
    v128.store(verdict, top, 32);
    v128.store(verdict, nearest, 64);
    v128.store(verdict, score, 96);
  }
}

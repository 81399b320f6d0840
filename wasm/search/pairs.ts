// The twins of shaders/search/pair/: pair functions that are no plain fold. Every keep carries them, so
// they are written for size.

import { decay, multiplyAdd } from '../shared/lanes';
import { categoricalDims, columnWeights, dims } from './job';

export const MIXED: u32 = 3;

const BITS_OF_ROOT_HALF = 0x3f3504f3;
const LEAST_SHARE: f32 = 1.0 / 16777216;
const LEAST_COSINE: f32 = 1e-6;
const TWO_TO_32: f32 = 4294967296;

function logOnePlus(x: v128): v128 {
  const one = f32x4.splat(1);
  const bits = f32x4.add(one, x);
  const halvings = i32x4.shr_u(i32x4.sub(bits, i32x4.splat(BITS_OF_ROOT_HALF)), 23);
  const halved = f32x4.sub(i32x4.sub(bits, i32x4.shl(halvings, 23)), one);
  const rest = v128.bitselect(x, halved, i32x4.eq(halvings, i32x4.splat(0)));
  const ratio = f32x4.div(rest, f32x4.add(f32x4.splat(2), rest));
  const z = f32x4.mul(ratio, ratio);
  let series = multiplyAdd(multiplyAdd(f32x4.splat(2.0 / 9), z, 2.0 / 7), z, 2.0 / 5);
  series = multiplyAdd(multiplyAdd(series, z, 2.0 / 3), z, 2);
  const whole = f32x4.mul(f32x4.convert_i32x4_s(halvings), f32x4.splat(f32(Math.LN2)));
  return f32x4.add(whole, f32x4.mul(ratio, series));
}

function mixedKeys(squares: v128, differing: v128): v128 {
  const one = f32x4.splat(1);
  let kept = one;
  let lost = squares;
  if (v128.any_true(squares)) {
    const e = f32x4.mul(squares, f32x4.splat(0.5));
    let series = multiplyAdd(multiplyAdd(f32x4.splat(1.0 / 5040), e, -1.0 / 720), e, 1.0 / 120);
    series = multiplyAdd(multiplyAdd(series, e, -1.0 / 24), e, 1.0 / 6);
    series = multiplyAdd(multiplyAdd(series, e, -0.5), e, 1);
    kept = decay(e);
    lost = v128.bitselect(f32x4.mul(e, series), f32x4.sub(one, kept), f32x4.lt(e, f32x4.splat(0.25)));
  }
  const count = f32x4.splat(f32(categoricalDims));
  const unlike = f32x4.add(lost, f32x4.mul(count, differing));
  const alike = f32x4.add(kept, f32x4.mul(count, f32x4.sub(one, differing)));
  return logOnePlus(f32x4.div(unlike, f32x4.pmax(alike, f32x4.mul(unlike, f32x4.splat(LEAST_SHARE)))));
}

/** Stores the keys of one query and a block of eight references. */
export function storeMixedKeys(query: usize, block: usize, keys: usize): void {
  let leftSquares = f32x4.splat(0);
  let rightSquares = leftSquares;
  let leftDiffering = leftSquares;
  let rightDiffering = leftSquares;
  const weights = columnWeights;
  for (let at: usize = 0, end = dims * 32; at < end; at += 32) {
    const value = v128.load32_splat(query + at);
    const left = f32x4.sub(v128.load(block + at), value);
    const right = f32x4.sub(v128.load(block + at, 16), value);
    if (load<i32>(weights + (at >> 3)) < 0) {
      leftSquares = f32x4.add(leftSquares, f32x4.mul(left, left));
      rightSquares = f32x4.add(rightSquares, f32x4.mul(right, right));
    } else {
      const weight = v128.load32_splat(weights + (at >> 3));
      leftDiffering = f32x4.add(leftDiffering, f32x4.pmin(f32x4.abs(left), weight));
      rightDiffering = f32x4.add(rightDiffering, f32x4.pmin(f32x4.abs(right), weight));
    }
  }
  v128.store(keys, mixedKeys(leftSquares, leftDiffering));
  v128.store(keys, mixedKeys(rightSquares, rightDiffering), 16);
}

/** Stores the keys of one query and a block of eight references. */
export function storeFidelityKeys(query: usize, block: usize, keys: usize): void {
  const one = f32x4.splat(1);
  const floor = f32x4.splat(LEAST_COSINE / (1 - LEAST_COSINE));
  for (let half: usize = 0; half < 32; half += 16) {
    let grown = f32x4.splat(0);
    let halvings = grown;
    for (let at: usize = 0, end = dims * 32; at < end; at += 32) {
      const gaps = f32x4.sub(v128.load(block + half + at), v128.load32_splat(query + at));
      const z = f32x4.pmin(f32x4.mul(gaps, gaps), one);
      let series = multiplyAdd(multiplyAdd(f32x4.splat(7.162e-6), z, 5.6902e-5), z, 5.03154e-4);
      series = multiplyAdd(multiplyAdd(series, z, 4.324787e-3), z, 3.46469894e-2);
      const above = f32x4.mul(z, multiplyAdd(series, z, 1.23370055));
      const excess = f32x4.div(above, f32x4.pmax(f32x4.sub(one, z), f32x4.mul(above, floor)));
      grown = f32x4.add(f32x4.mul(grown, excess), f32x4.add(grown, excess));
      const huge = f32x4.gt(grown, f32x4.splat(TWO_TO_32 * TWO_TO_32));
      if (!v128.any_true(huge)) continue;
      grown = v128.bitselect(f32x4.div(grown, f32x4.splat(TWO_TO_32)), grown, huge);
      halvings = f32x4.add(halvings, v128.and(f32x4.splat(32), huge));
    }
    v128.store(keys + half, f32x4.add(f32x4.mul(halvings, f32x4.splat(f32(Math.LN2))), logOnePlus(grown)));
  }
}

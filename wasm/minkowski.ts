// The twin of the kernels in shaders/minkowski.

import { decay, multiplyAdd, total } from './shared/lanes';

/** The bytes of one column of a block. */
const COLUMN: u32 = 32;
/** The bits of √½. */
const ROOT_HALF: i32 = 0x3f3504f3;

/** Splits off a power of two so that the rest is near 1, where the series of artanh is short. */
// @inline
function logarithm(values: v128): v128 {
  const one = f32x4.splat(1);
  const doublings = i32x4.shr_s(i32x4.sub(values, i32x4.splat(ROOT_HALF)), 23);
  const rest = i32x4.sub(values, i32x4.shl(doublings, 23));
  const ratio = f32x4.div(f32x4.sub(rest, one), f32x4.add(rest, one));
  const square = f32x4.mul(ratio, ratio);
  let series = multiplyAdd(f32x4.splat(2.0 / 7), square, 2.0 / 5);
  series = multiplyAdd(multiplyAdd(series, square, 2.0 / 3), square, 2);
  const whole = f32x4.mul(f32x4.convert_i32x4_s(doublings), f32x4.splat(f32(Math.LN2)));
  return f32x4.add(whole, f32x4.mul(series, ratio));
}

// @inline
function raised(gaps: v128, exponent: f32): v128 {
  const zero = f32x4.splat(0);
  const sizes = f32x4.abs(gaps);
  const largest = f32x4.splat(f32(100 * Math.LN2));
  const logs = f32x4.pmin(f32x4.mul(logarithm(sizes), f32x4.splat(exponent)), largest);
  const small = decay(f32x4.abs(logs));
  const powers = v128.bitselect(f32x4.div(f32x4.splat(1), small), small, f32x4.gt(logs, zero));
  return v128.and(powers, f32x4.gt(sizes, zero));
}

// @inline
function addTerm(sums: v128, values: v128, entry: usize, p: f32, stretch: f32, squared: bool): v128 {
  const gaps = f32x4.mul(f32x4.sub(values, v128.load32_splat(entry)), f32x4.splat(stretch));
  const factor = v128.load32_splat(entry, 4);
  if (!squared) return f32x4.add(sums, f32x4.mul(factor, raised(gaps, p)));
  return f32x4.add(sums, f32x4.mul(factor, f32x4.pmin(f32x4.mul(gaps, gaps), f32x4.splat(f32(2.0 ** 100)))));
}

// @inline
function assignBlock(
  block: usize,
  dims: u32,
  entries: usize,
  centerCount: u32,
  p: f32,
  stretch: f32,
  squared: bool,
  labels: usize,
): void {
  let leastLeft = f32x4.splat(f32.MAX_VALUE);
  let leastRight = leastLeft;
  let nearestLeft = i32x4.splat(0);
  let nearestRight = nearestLeft;
  let entry = entries;
  for (let center: u32 = 0; center < centerCount; center++) {
    let left = f32x4.splat(0);
    let right = left;
    for (let at = block; at < block + dims * COLUMN; at += COLUMN) {
      left = addTerm(left, v128.load(at), entry, p, stretch, squared);
      right = addTerm(right, v128.load(at, 16), entry, p, stretch, squared);
      entry += 8;
    }
    nearestLeft = v128.bitselect(i32x4.splat(center), nearestLeft, f32x4.lt(left, leastLeft));
    nearestRight = v128.bitselect(i32x4.splat(center), nearestRight, f32x4.lt(right, leastRight));
    leastLeft = f32x4.pmin(leastLeft, left);
    leastRight = f32x4.pmin(leastRight, right);
  }
  v128.store(labels, nearestLeft);
  v128.store(labels, nearestRight, 16);
}

export function assign(
  blocks: usize,
  blockCount: u32,
  dims: u32,
  entries: usize,
  centerCount: u32,
  p: f32,
  stretch: f32,
  labels: usize,
): void {
  for (let block: u32 = 0; block < blockCount; block++) {
    const at = blocks + block * dims * COLUMN;
    if (p === 2) assignBlock(at, dims, entries, centerCount, p, stretch, true, labels + block * COLUMN);
    else assignBlock(at, dims, entries, centerCount, p, stretch, false, labels + block * COLUMN);
  }
}

/** For one set of centres. */
export function sumRuns(
  blocks: usize,
  dims: u32,
  runs: usize,
  runCount: u32,
  centers: usize,
  exponent: f32,
  keepsSign: bool,
  totals: usize,
): void {
  const signBit = i32x4.splat(keepsSign ? i32.MIN_VALUE : 0);
  for (let run: u32 = 0; run < runCount; run++) {
    const cluster = load<u32>(runs + 12 * run);
    const firstBlock = load<u32>(runs + 12 * run, 4);
    const count = load<u32>(runs + 12 * run, 8);
    for (let column: u32 = 0; column < dims; column++) {
      const center = v128.load32_splat(centers + 4 * (cluster * dims + column));
      let sums = f32x4.splat(0);
      for (let first: u32 = 0; first < count; first += 4) {
        const at = blocks + ((firstBlock + (first >> 3)) * dims + column) * COLUMN + 4 * (first & 4);
        const gaps = f32x4.sub(center, v128.load(at));
        const terms = v128.or(raised(gaps, exponent), v128.and(gaps, signBit));
        sums = f32x4.add(sums, v128.and(terms, i32x4.lt_u(i32x4(0, 1, 2, 3), i32x4.splat(count - first))));
      }
      store<f32>(totals + 4 * (run * dims + column), total(sums));
    }
  }
}

// The twin of shaders/probe-groups.wgsl, for one probe.

import { decay, total } from './shared/lanes';

/** The bytes of one column of a block. */
const COLUMN: u32 = 32;
const PIECE: u32 = 128;
const PLACE_STEPS: f32 = 2048;
const HEADER: u32 = 3;
const EXTENT: u32 = 0;
const HISTOGRAM: u32 = 1;
const STEP: u32 = 2;

// @inline
function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function project(blocks: usize, count: u32, dims: u32, direction: usize, values: usize): void {
  for (let block: u32 = 0; block * 8 < count; block++) {
    const first = blocks + block * dims * COLUMN;
    let left = f32x4.splat(0);
    let right = left;
    for (let column: u32 = 0; column < dims; column++) {
      const entry = v128.load32_splat(direction + 4 * column);
      left = addProduct(left, v128.load(first + column * COLUMN), entry);
      right = addProduct(right, v128.load(first + column * COLUMN, 16), entry);
    }
    v128.store(values + block * COLUMN, left);
    v128.store(values + block * COLUMN, right, 16);
  }
}

function keepExtent(values: usize, count: u32, output: usize): void {
  let low = load<f32>(values);
  let high = low;
  let squares: f64 = 0;
  for (let point: u32 = 0; point < count; point++) {
    const along = load<f32>(values + 4 * point);
    if (along < low) low = along;
    if (along > high) high = along;
    squares += f64(along * along);
  }
  store<f32>(output, low);
  store<f32>(output, high, 4);
  store<f32>(output, f32(squares), 8);
}

function addToBins(values: usize, count: u32, low: f32, scale: f32, bins: f32, output: usize): void {
  // Adding 2²³ rounds to a whole number, and leaves it in the low bits.
  const rounder = f32x4.splat(8388608);
  for (let point: u32 = 0; point < count; point += 4) {
    const scaled = f32x4.mul(f32x4.sub(v128.load(values + 4 * point), f32x4.splat(low)), f32x4.splat(scale));
    const position = f32x4.pmin(f32x4.pmax(scaled, f32x4.splat(0)), f32x4.splat(bins));
    const bin = f32x4.pmin(f32x4.floor(position), f32x4.splat(bins - 1));
    const place = addProduct(rounder, f32x4.sub(position, bin), f32x4.splat(PLACE_STEPS));
    // The place takes the low 12 bits, and the bin the rest.
    const packed = v128.or(i32x4.shl(f32x4.add(bin, rounder), 12), i32x4.sub(place, rounder));
    v128.store(values + 4 * point, packed);
  }
  for (let point: u32 = 0; point < count; point++) {
    const packed = load<u32>(values + 4 * point);
    const at = output + 8 * (packed >> 12);
    store<u64>(at, load<u64>(at) + 1 + (u64(packed & 4095) << 32));
  }
}

/** Turns projections into weights, in place, and writes the header. */
function weigh(values: usize, count: u32, kind: u32, given: v128, output: usize): void {
  const at = f32x4.splat(f32x4.extract_lane(given, 0));
  const belowOrLift = f32x4.splat(f32x4.extract_lane(given, 1));
  const above = f32x4.splat(f32x4.extract_lane(given, 2));
  const slope = f32x4.splat(f32x4.extract_lane(given, 3));
  const zero = f32x4.splat(0);
  let masses = zero;
  let weights = zero;
  for (let point: u32 = 0; point < ((count + 7) & ~7); point += 4) {
    const along = v128.load(values + 4 * point);
    const inside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - point));
    let mass = zero;
    let weight = zero;
    if (kind === STEP) {
      const isAbove = f32x4.gt(along, at);
      mass = v128.and(f32x4.splat(1), isAbove);
      weight = addProduct(v128.bitselect(above, belowOrLift, isAbove), slope, along);
    } else {
      const gap = f32x4.sub(along, at);
      mass = decay(
        f32x4.pmax(f32x4.sub(f32x4.mul(f32x4.mul(gap, gap), f32x4.splat(0.5)), belowOrLift), zero),
      );
      weight = f32x4.mul(gap, mass);
    }
    weight = v128.and(weight, inside);
    masses = f32x4.add(masses, v128.and(mass, inside));
    weights = f32x4.add(weights, weight);
    v128.store(values + 4 * point, weight);
  }
  store<f32>(output, total(masses));
  store<f32>(output, total(weights), 4);
}

function sumColumns(blocks: usize, count: u32, dims: u32, weights: usize, output: usize): void {
  for (let column: u32 = 0; column < dims; column++) {
    let left = f32x4.splat(0);
    let right = left;
    for (let block: u32 = 0; block * 8 < count; block++) {
      const at = blocks + (block * dims + column) * COLUMN;
      left = addProduct(left, v128.load(at), v128.load(weights + block * COLUMN));
      right = addProduct(right, v128.load(at, 16), v128.load(weights + block * COLUMN, 16));
    }
    store<f32>(output + 4 * column, total(f32x4.add(left, right)));
  }
}

/** `values` is scratch for one piece, and `output` starts as zeros. */
export function probe(
  blocks: usize,
  count: u32,
  dims: u32,
  direction: usize,
  kind: u32,
  values: usize,
  output: usize,
  first: f32,
  second: f32,
  third: f32,
  fourth: f32,
): void {
  for (let piece: u32 = 0; piece * PIECE < count; piece++) {
    const points = blocks + 4 * piece * PIECE * dims;
    const size = min(PIECE, count - piece * PIECE);
    project(points, size, dims, direction, values);
    if (kind === HISTOGRAM) addToBins(values, size, first, second, third, output);
    else if (kind === EXTENT) keepExtent(values, size, output + 4 * piece * HEADER);
    else {
      const sums = output + 4 * piece * (HEADER + dims);
      weigh(values, size, kind, f32x4(first, second, third, fourth), sums);
      sumColumns(points, size, dims, values, sums + 4 * HEADER);
    }
  }
}

// A quantised vector is a point rounded to a grid in a ball, as 16-bit integers. Between two of them,
// |x|² + |y|² − 2x·y is exact, and takes a third of the instructions of differences in f32. By the triangle
// inequality, the true distance is within the two rounding errors of it. What lies outside the ball is
// first moved onto it; that brings no pair farther apart, so only upper bounds are lost.

import { total } from './lanes';

/** The ball's radius in steps of the grid. With rounding on top, a squared distance still fits a u32. */
export const BALL_STEPS: f32 = 32500;

/** What f32 adds to a vector's error, in steps: in scaling and roots, and in the length by which a far point is moved. */
// @inline
export function roundoff(dims: u32): f32 {
  return 0.05 + f32(dims) / 1024;
}

/** Four columns of a row less the origin, and zeros beyond its end. */
// @inline
function spokeAt(row: usize, origin: usize, at: u32, dims: u32): v128 {
  const isColumn = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(dims * 4 - at));
  return v128.and(f32x4.sub(v128.load(row + at), v128.load(origin + at)), isColumn);
}

/**
 * Writes a row's vector in words that are 2^`spacing` words apart. The lanes of the result are its squared
 * length, its error in steps, and infinity if it was moved onto the ball, else zero.
 */
// @inline
export function quantizeRow(
  row: usize,
  dims: u32,
  origin: usize,
  radius: f32,
  words: usize,
  spacing: u32,
): v128 {
  const end = dims * 4;
  let squares = f32x4.splat(0);
  for (let at: u32 = 0; at < end; at += 16) {
    const spoke = spokeAt(row, origin, at, dims);
    squares = f32x4.add(squares, f32x4.mul(spoke, spoke));
  }
  const length = sqrt(total(squares));
  const factor = f32x4.splat(BALL_STEPS / max(length, radius));
  // Adding this rounds to a whole number, and leaves it in the low bits.
  const rounder = f32x4.splat(12582912);
  let errors = f32x4.splat(0);
  let lengths = i32x4.splat(0);
  for (let at: u32 = 0; at < end; at += 16) {
    const steps = f32x4.mul(spokeAt(row, origin, at, dims), factor);
    const rounded = f32x4.add(steps, rounder);
    const error = f32x4.sub(f32x4.sub(rounded, rounder), steps);
    const whole = i32x4.sub(rounded, rounder);
    const pairs = i16x8.narrow_i32x4_s(whole, whole);
    errors = f32x4.add(errors, f32x4.mul(error, error));
    lengths = i32x4.add(lengths, i32x4.dot_i16x8_s(pairs, pairs));
    v128.store32_lane(words + ((at / 2) << spacing), pairs, 0);
    v128.store32_lane(words + ((at / 2 + 4) << spacing), pairs, 1);
  }
  const facts = f32x4(0, sqrt(total(errors)) + roundoff(dims), length > radius ? Infinity : 0, 0);
  return i32x4.replace_lane(facts, 0, i32x4.extract_lane(lengths, 0) + i32x4.extract_lane(lengths, 1));
}

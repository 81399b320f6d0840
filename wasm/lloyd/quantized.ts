// A quantised vector is a point or centre rounded to a grid, as 16-bit integers. Between two of them,
// |x|² + |y|² − 2x·y is exact, and takes a third of the instructions of differences in f32. By the triangle
// inequality, the true distance is within the two rounding errors of it. What lies outside the grid's ball
// is first moved onto it; that brings no pair farther apart, so only upper bounds are lost.
//
// The neighbour search truncates instead, in f64, for one bound that serves every pair. Here each vector
// carries its own error, which is about half as large and leaves fewer ties to measure.

import { total } from '../shared/lanes';
import { columnLanes, dims, k } from './run';

/** The ball's radius in steps of the grid. With rounding on top, a squared distance still fits a u32. */
const BALL_STEPS: f32 = 32500;
/** A quantised vector starts with its squared length, its error, and infinity if it was moved, else zero. */
export const ERROR: usize = 4;
export const EXCESS: usize = 8;
export const HEADER: usize = 12;

let origin: usize = 0;
let ballRadius: f32 = 0;
export let gridStep: f32 = 0;
export let quantized: usize = 0;
export let vectorBytes: u32 = 0;
/** For each block of eight slots, the words of their vectors, interleaved. Zero if the run uses none. */
export let vectorTiles: usize = 0;

export function setQuantized(originArea: usize, radius: f32, area: usize, words: u32, tileArea: usize): void {
  origin = originArea;
  ballRadius = radius;
  gridStep = radius / BALL_STEPS;
  quantized = area;
  vectorBytes = words * 4;
  vectorTiles = tileArea;
}

// @inline
function spokeAt(row: usize, at: u32): v128 {
  return v128.and(f32x4.sub(v128.load(row + at), v128.load(origin + at)), columnLanes(at));
}

/** The quantised vector's words are 2^`spacing` words apart. */
// @inline
export function quantize(row: usize, vector: usize, spacing: u32): void {
  const end = dims * 4;
  let squares = f32x4.splat(0);
  for (let at: u32 = 0; at < end; at += 16) {
    const spoke = spokeAt(row, at);
    squares = f32x4.add(squares, f32x4.mul(spoke, spoke));
  }
  const length = sqrt(total(squares));
  const factor = f32x4.splat(BALL_STEPS / max(length, ballRadius));
  // Adding this rounds to a whole number, and leaves it in the low bits.
  const rounder = f32x4.splat(12582912);
  let errors = f32x4.splat(0);
  let lengths = i32x4.splat(0);
  for (let at: u32 = 0; at < end; at += 16) {
    const steps = f32x4.mul(spokeAt(row, at), factor);
    const rounded = f32x4.add(steps, rounder);
    const error = f32x4.sub(f32x4.sub(rounded, rounder), steps);
    const whole = i32x4.sub(rounded, rounder);
    const pairs = i16x8.narrow_i32x4_s(whole, whole);
    errors = f32x4.add(errors, f32x4.mul(error, error));
    lengths = i32x4.add(lengths, i32x4.dot_i16x8_s(pairs, pairs));
    v128.store32_lane(vector + ((HEADER + at / 2) << spacing), pairs, 0);
    v128.store32_lane(vector + ((HEADER + at / 2 + 4) << spacing), pairs, 1);
  }
  // What f32 adds: in the steps and the roots, and in the length by which a far point is moved.
  const roundoff: f32 = 0.05 + f32(dims) / 1024;
  store<u32>(vector, i32x4.extract_lane(lengths, 0) + i32x4.extract_lane(lengths, 1));
  store<f32>(vector + (ERROR << spacing), (sqrt(total(errors)) + roundoff) * gridStep);
  store<f32>(vector + (EXCESS << spacing), length > ballRadius ? Infinity : 0);
}

/** Where a slot's quantised vector starts. Its words are eight apart. */
// @inline
export function vectorLane(slot: u32): usize {
  return vectorTiles + (slot & ~7) * vectorBytes + (slot & 7) * 4;
}

export function quantizeCenter(row: usize, slot: u32): void {
  if (vectorTiles !== 0) quantize(row, vectorLane(slot), 3);
}

export function largestCenterError(): f32 {
  let largest = f32x4.splat(0);
  for (let slot: u32 = 0; slot < k; slot++) {
    largest = f32x4.pmax(largest, v128.load32_splat(vectorLane(slot) + 8 * ERROR));
  }
  return f32x4.extract_lane(largest, 0);
}

// A code is a point or centre rounded to a grid, as 16-bit integers. Between codes, |x|² + |y|² − 2x·y is
// exact, and takes a third of the instructions of differences in f32. By the triangle inequality, the true
// distance is within the two rounding errors of it. What lies outside the grid's ball is first moved onto
// it; that brings no pair farther apart, so lower bounds still hold, and only upper bounds are lost.

import { total } from '../shared/lanes';
import { columnLanes, dims, k } from './run';

/** The ball's radius in steps of the grid. With rounding on top, a squared distance still fits a u32. */
const BALL_STEPS: f32 = 32500;
/** A code starts with its squared length, its error, and infinity if it was moved, else zero. */
export const ERROR: usize = 4;
export const EXCESS: usize = 8;
export const HEADER: usize = 12;

let origin: usize = 0;
let ballRadius: f32 = 0;
export let gridStep: f32 = 0;
export let codes: usize = 0;
export let codeBytes: u32 = 0;
/** For each block of eight slots, the words of their codes, interleaved. Zero if the run uses none. */
export let codeTiles: usize = 0;

export function setCodes(originArea: usize, radius: f32, area: usize, words: u32, tileArea: usize): void {
  origin = originArea;
  ballRadius = radius;
  gridStep = radius / BALL_STEPS;
  codes = area;
  codeBytes = words * 4;
  codeTiles = tileArea;
}

// @inline
function spokeAt(row: usize, at: u32): v128 {
  return v128.and(f32x4.sub(v128.load(row + at), v128.load(origin + at)), columnLanes(at));
}

/** The code's words are 2^`spacing` words apart. */
// @inline
export function encode(row: usize, code: usize, spacing: u32): void {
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
    v128.store32_lane(code + ((HEADER + at / 2) << spacing), pairs, 0);
    v128.store32_lane(code + ((HEADER + at / 2 + 4) << spacing), pairs, 1);
  }
  // What f32 adds: in the steps and the roots, and in the length by which a far point is moved.
  const roundoff: f32 = 0.05 + f32(dims) / 1024;
  store<u32>(code, i32x4.extract_lane(lengths, 0) + i32x4.extract_lane(lengths, 1));
  store<f32>(code + (ERROR << spacing), (sqrt(total(errors)) + roundoff) * gridStep);
  store<f32>(code + (EXCESS << spacing), length > ballRadius ? Infinity : 0);
}

/** Where a slot's code starts. Its words are eight apart. */
// @inline
export function codeLane(slot: u32): usize {
  return codeTiles + (slot & ~7) * codeBytes + (slot & 7) * 4;
}

export function encodeCenter(row: usize, slot: u32): void {
  if (codeTiles !== 0) encode(row, codeLane(slot), 3);
}

export function largestCenterError(): f32 {
  let largest = f32x4.splat(0);
  for (let slot: u32 = 0; slot < k; slot++) {
    largest = f32x4.pmax(largest, v128.load32_splat(codeLane(slot) + 8 * ERROR));
  }
  return f32x4.extract_lane(largest, 0);
}

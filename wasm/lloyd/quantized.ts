// Points and centres as quantised vectors, each with its own rounding error.

import { BALL_STEPS, quantizeRow } from '../shared/quantize';
import { dims, k } from './run';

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

/** The quantised vector's words are 2^`spacing` words apart. */
// @inline
export function quantize(row: usize, vector: usize, spacing: u32): void {
  const facts = quantizeRow(row, dims, origin, ballRadius, vector + (HEADER << spacing), spacing);
  store<u32>(vector, i32x4.extract_lane(facts, 0));
  store<f32>(vector + (ERROR << spacing), f32x4.extract_lane(facts, 1) * gridStep);
  store<f32>(vector + (EXCESS << spacing), f32x4.extract_lane(facts, 2));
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

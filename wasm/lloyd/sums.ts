// The sums of the cells that changed. They are made afresh, since taking out the points that left would
// leave their rounding behind. Each fixed segment of the points has a table, so threads change no bit.

import { changes, dims, k, labels, points, rowBytes, weightOf } from './run';

/** In f64, for each segment and centre: a mass, a gap, and the columns in whole quads. */
let sums: usize = 0;
export let sumBytes: u32 = 0;
let segmentSize: u32 = 0;
let segmentCount: u32 = 0;

export function setSums(area: usize, rowWords: u32, size: u32, segments: u32): void {
  sums = area;
  sumBytes = rowWords * 4;
  segmentSize = size;
  segmentCount = segments;
}

// @inline
export function tableOf(point: u32): usize {
  return sums + (point / segmentSize) * k * sumBytes;
}

/** For one segment. The lanes past the last column gather whatever follows it, and are never read. */
export function sumRows(first: u32, end: u32): void {
  const table = tableOf(first);
  for (let row = first; row < end; row++) {
    const label = load<u32>(labels + row * 4);
    if (load<u32>(changes + label * 4) === 0) continue;
    const weight = f64(weightOf(row));
    const factor = f64x2.splat(weight);
    let sum = table + label * sumBytes;
    store<f64>(sum, load<f64>(sum) + weight);
    let at = points + row * rowBytes;
    for (const stop = at + dims * 4; at < stop; at += 16, sum += 32) {
      const front = f64x2.promote_low_f32x4(v128.load64_zero(at));
      const back = f64x2.promote_low_f32x4(v128.load64_zero(at, 8));
      v128.store(sum, f64x2.add(v128.load(sum, 16), f64x2.mul(front, factor)), 16);
      v128.store(sum, f64x2.add(v128.load(sum, 32), f64x2.mul(back, factor)), 32);
    }
  }
}

/** Moves all segments' sums for a centre to the first, and gives its address. */
export function gatherSums(center: u32): usize {
  const bytes = sumBytes;
  const sum = sums + center * bytes;
  for (let segment: u32 = 1; segment < segmentCount; segment++) {
    const part = sum + segment * k * bytes;
    if (load<f64>(part) === 0) continue;
    for (let at: u32 = 0; at < bytes; at += 16) {
      v128.store(sum + at, f64x2.add(v128.load(sum + at), v128.load(part + at)));
      v128.store(part + at, f64x2.splat(0));
    }
  }
  return sum;
}

export function clearSums(sum: usize): void {
  for (let at: u32 = 0; at < sumBytes; at += 16) v128.store(sum + at, f64x2.splat(0));
}

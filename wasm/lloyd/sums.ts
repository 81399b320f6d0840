// Each fixed segment of the points has a table of sums, so threads change no bit. A row of it is made afresh
// when its points change, since taking out those that left would leave their rounding behind.

import { changesNear, count, dims, k, labels, points, rowBytes, segmentSize, weightOf } from './run';

/** The totals, then the segments' tables. A row, in f64, is a mass, a gap, and the columns in whole quads. */
let sums: usize = 0;
export let sumBytes: u32 = 0;

export function setSums(area: usize, rowWords: u32): void {
  sums = area;
  sumBytes = rowWords * 4;
}

function clearRow(sum: usize): void {
  for (let at: u32 = 0; at < sumBytes; at += 16) v128.store(sum + at, f64x2.splat(0));
}

/** Clears the changed rows of the segment from point `first`, and gives its table. */
export function openSegment(first: u32): usize {
  const table = sums + (1 + first / segmentSize) * k * sumBytes;
  const changed = changesNear(first);
  for (let center: u32 = 0; center < k; center++) {
    if (load<u8>(changed + center) !== 0) clearRow(table + center * sumBytes);
  }
  return table;
}

export function closeSegment(first: u32): void {
  memory.fill(changesNear(first), 0, k);
}

/** For one segment. The lanes past the last column gather whatever follows it, and are never read. */
export function sumRows(first: u32, end: u32): void {
  const table = openSegment(first);
  const changed = changesNear(first);
  for (let row = first; row < end; row++) {
    const label = load<u32>(labels + row * 4);
    if (load<u8>(changed + label) === 0) continue;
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
  closeSegment(first);
}

/** Adds up the segments' sums for a centre, and gives their address. */
export function gatherSums(center: u32): usize {
  const bytes = sumBytes;
  const sum = sums + center * bytes;
  clearRow(sum);
  for (let first: u32 = 0, part = sum; first < count; first += segmentSize) {
    part += k * bytes;
    if (load<f64>(part) === 0) continue;
    for (let at: u32 = 0; at < bytes; at += 16) {
      v128.store(sum + at, f64x2.add(v128.load(sum + at), v128.load(part + at)));
    }
  }
  return sum;
}

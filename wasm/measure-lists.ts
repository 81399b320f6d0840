// The twin of shaders/measure-lists/measure.wgsl.

import { ABSOLUTES, foldGaps, LARGEST, SQUARES } from './shared/lanes';

// @inline
function join(by: u32, first: v128, second: v128): v128 {
  return by === LARGEST ? f32x4.pmax(first, second) : f32x4.add(first, second);
}

/** Joins lanes 0 and 2, and lanes 1 and 3, of each of two vectors. */
// @inline
function joinHalves(by: u32, first: v128, second: v128): v128 {
  return join(by, v128.shuffle<f32>(first, second, 0, 1, 4, 5), v128.shuffle<f32>(first, second, 2, 3, 6, 7));
}

// @inline
function keysOf(by: u32, points: usize, rowBytes: usize, owner: u32, candidates: usize): v128 {
  const own = points + owner * rowBytes;
  const row0 = points + load<u32>(candidates, 0) * rowBytes;
  const row1 = points + load<u32>(candidates, 4) * rowBytes;
  const row2 = points + load<u32>(candidates, 8) * rowBytes;
  const row3 = points + load<u32>(candidates, 12) * rowBytes;
  let keys0 = f32x4.splat(0);
  let keys1 = keys0;
  let keys2 = keys0;
  let keys3 = keys0;
  for (let at: usize = 0; at < rowBytes; at += 16) {
    const values = v128.load(own + at);
    keys0 = foldGaps(by, keys0, f32x4.sub(v128.load(row0 + at), values));
    keys1 = foldGaps(by, keys1, f32x4.sub(v128.load(row1 + at), values));
    keys2 = foldGaps(by, keys2, f32x4.sub(v128.load(row2 + at), values));
    keys3 = foldGaps(by, keys3, f32x4.sub(v128.load(row3 + at), values));
  }
  const front = joinHalves(by, keys0, keys1);
  const back = joinHalves(by, keys2, keys3);
  return join(by, v128.shuffle<f32>(front, back, 0, 2, 4, 6), v128.shuffle<f32>(front, back, 1, 3, 5, 7));
}

@unmanaged
class Job {
  fold: u32;
  points: usize;
  rowBytes: usize;
  listBytes: usize;
  owners: usize;
  counts: usize;
  candidates: usize;
  keys: usize;
}

let job = changetype<Job>(0);

export function configure(address: usize): void {
  job = changetype<Job>(address);
}

export function measure(first: u32, end: u32): void {
  const fold = job.fold;
  const points = job.points;
  const rowBytes = job.rowBytes;
  for (let list = first; list < end; list++) {
    const owner = load<u32>(job.owners + list * 4);
    const start = list * job.listBytes;
    for (let at = start, stop = start + 4 * load<u32>(job.counts + list * 4); at < stop; at += 16) {
      const listed = job.candidates + at;
      const to = job.keys + at;
      if (fold === SQUARES) v128.store(to, keysOf(SQUARES, points, rowBytes, owner, listed));
      else if (fold === ABSOLUTES) v128.store(to, keysOf(ABSOLUTES, points, rowBytes, owner, listed));
      else v128.store(to, keysOf(LARGEST, points, rowBytes, owner, listed));
    }
  }
}

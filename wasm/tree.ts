// Builds the implicit k-d tree. A record is a point's columns, padded to whole quads, with its row in
// the last lane; records are moved rather than pointed to, so that every pass reads memory in order.

const FAR: f32 = f32.MAX_VALUE;
/** Above this many records, a pivot is worth choosing from a sample. */
const SAMPLE_ABOVE: u32 = 256;

let points: usize = 0;
let rows: usize = 0;
let records: usize = 0;
let recordBytes: u32 = 0;
let count: u32 = 0;
let dims: u32 = 0;
let nodes: usize = 0;
let topLeaves: u32 = 0;
let bottomLeaves: u32 = 0;
let draws: u32 = 0;

function randomBelow(limit: u32): u32 {
  draws = draws * 1664525 + 1013904223;
  return u32((u64(draws) * limit) >> 32);
}

// @inline
function recordAt(position: u32): usize {
  return records + position * recordBytes;
}

// @inline
function swap(a: usize, b: usize, bytes: u32): void {
  for (let at: u32 = 0; at < bytes; at += 16) {
    const held = v128.load(a + at);
    v128.store(a + at, v128.load(b + at));
    v128.store(b + at, held);
  }
}

/** Orders by one column, then by row: no two records tie, and duplicates end up in row order. */
// @inline
function sortKey(record: usize, axis: u32, bytes: u32): i64 {
  const bits = load<i32>(record + axis * 4);
  return (i64(bits ^ ((bits >> 31) & 0x7fffffff)) << 32) | i64(load<u32>(record + bytes - 4));
}

/** Without a branch on the comparison, which no predictor could guess. Gives the pivot's position. */
function partition(start: u32, end: u32, pivot: u32, axis: u32): u32 {
  const bytes = recordBytes;
  const last = recordAt(end - 1);
  swap(recordAt(pivot), last, bytes);
  const limit = sortKey(last, axis, bytes);
  let boundary = recordAt(start);
  if (bytes === 16) {
    for (let record = boundary; record < last; record += 16) {
      const below = u32(sortKey(record, axis, 16) < limit);
      const held = v128.load(record);
      v128.store(record, v128.load(boundary));
      v128.store(boundary, held);
      boundary += below * 16;
    }
  } else {
    for (let record = boundary; record < last; record += bytes) {
      const below = u32(sortKey(record, axis, bytes) < limit);
      swap(record, boundary, bytes);
      boundary += below * bytes;
    }
  }
  swap(boundary, last, bytes);
  return u32(boundary - records) / bytes;
}

/** The record that ranks, in a random sample, where `target` does in the range (Floyd and Rivest). */
function samplePivot(start: u32, end: u32, target: u32, axis: u32): u32 {
  const size = u32(sqrt(f32(end - start)));
  for (let i = start; i < start + size; i++)
    swap(recordAt(i), recordAt(i + randomBelow(end - i)), recordBytes);
  // One rank towards the middle, so that the target is likely to land in the smaller part.
  const rank = u32((u64(target - start) * size) / (end - start));
  const pivot = start + (rank * 2 < size ? rank + 1 : rank - 1);
  selectNth(start, start + size, pivot, axis);
  return pivot;
}

function selectNth(from: u32, to: u32, target: u32, axis: u32): void {
  let start = from;
  let end = to;
  while (end - start > 1) {
    const size = end - start;
    const pivot = size > SAMPLE_ABOVE ? samplePivot(start, end, target, axis) : start + randomBelow(size);
    const landed = partition(start, end, pivot, axis);
    if (landed === target) return;
    if (landed < target) start = landed + 1;
    else end = landed;
  }
}

/** Writes the box of the records, and gives their lowest row. */
function measure(start: u32, end: u32, low: usize): u32 {
  const bytes = recordBytes;
  let lowest = i32x4.splat(-1);
  for (let at: u32 = 0; at < bytes; at += 16) {
    let least = f32x4.splat(FAR);
    let greatest = f32x4.splat(-FAR);
    lowest = i32x4.splat(-1);
    const stop = recordAt(end);
    for (let record = recordAt(start) + at; record < stop; record += bytes) {
      const values = v128.load(record);
      least = f32x4.pmin(least, values);
      greatest = f32x4.pmax(greatest, values);
      lowest = i32x4.min_u(lowest, values);
    }
    v128.store(low + at, least);
    v128.store(low + bytes + at, greatest);
  }
  return i32x4.extract_lane(lowest, 3);
}

function build(first: u32, leaves: u32): void {
  const start = first * 8;
  if (start >= count || leaves <= bottomLeaves) return;
  const end = min(start + leaves * 8, count);
  const low = nodes + (2 * first + leaves - 1) * 2 * recordBytes;
  const high = low + recordBytes;
  const lowestRow = measure(start, end, low);
  let axis: u32 = 0;
  let widest: f32 = 0;
  for (let column: u32 = 0; column < dims; column++) {
    const width = load<f32>(high + column * 4) - load<f32>(low + column * 4);
    axis = width > widest ? column : axis;
    widest = max(widest, width);
  }
  // A walk goes left first unless it lies beyond the split. Among duplicates that is where the low rows are.
  let split = FAR;
  const middle = start + leaves * 4;
  if (leaves > 1 && middle < end) {
    // Draws of its own, so that the order within a leaf does not depend on which thread built what.
    draws = middle * 0x9e3779b9;
    selectNth(start, end, middle, axis);
    if (widest > 0) split = load<f32>(recordAt(middle) + axis * 4);
  }
  store<f32>(high - 4, split);
  store<u32>(high + recordBytes - 4, (lowestRow << 5) | axis);
  build(first, leaves >> 1);
  build(first + (leaves >> 1), leaves >> 1);
}

/** `buildSubtrees` then builds subtrees of `leaves` leaves, down to those of `stopAt`. */
export function setLevels(leaves: u32, stopAt: u32): void {
  topLeaves = leaves;
  bottomLeaves = stopAt;
}

export function buildSubtrees(first: u32, end: u32): void {
  for (let subtree = first; subtree < end; subtree++) build(subtree * topLeaves, topLeaves);
}

/** `pointArea` holds the points in rows at first, and in blocks at the end. */
export function setAreas(
  pointArea: usize,
  pointCount: u32,
  columns: u32,
  recordArea: usize,
  nodeArea: usize,
  rowArea: usize,
): void {
  points = pointArea;
  count = pointCount;
  dims = columns;
  records = recordArea;
  recordBytes = (dims / 4 + 1) * 16;
  nodes = nodeArea;
  rows = rowArea;
}

export function loadPoints(first: u32, end: u32): void {
  for (let row = first; row < end; row++) {
    for (let column: u32 = 0; column < dims; column++) {
      store<f32>(recordAt(row) + column * 4, load<f32>(points + (row * dims + column) * 4));
    }
    store<u32>(recordAt(row + 1) - 4, row);
  }
}

/** Writes the points in tree order, and the row of each. */
export function storePoints(first: u32, end: u32): void {
  for (let position = first; position < end; position++) {
    const lane = points + (position >> 3) * dims * 32 + (position & 7) * 4;
    for (let column: u32 = 0; column < dims; column++) {
      store<f32>(lane + column * 32, load<f32>(recordAt(position) + column * 4));
    }
    store<u32>(rows + position * 4, load<u32>(recordAt(position + 1) - 4));
  }
}

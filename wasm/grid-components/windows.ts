// Finds the points that may be neighbours of a run of points. src/backend/passes/grid-components/grid.ts numbers the cells so
// that those around any cell are a few ranges at fixed offsets. In sorted order each range is a window
// of positions, which only slides forward.

/** Cells are numbered modulo this. */
const RING: i32 = 1 << 30;

@unmanaged
export class Window {
  offset: i32;
  /** Where it would start if the window before it did not overlap it. */
  cursor: u32;
  start: u32;
  end: u32;
}

let cells: usize = 0;
let count: u32 = 0;
let slivers: i32 = 0;
let offsets: usize = 0;
let offsetCount: u32 = 0;
let windows: usize = 0;
/** The windows, in rising order, and the one among them that holds the run itself. */
export let windowCount: u32 = 0;
export let homeWindow: u32 = 0;

export function setCells(
  sortedCells: usize,
  pointCount: u32,
  sliverCount: i32,
  risingOffsets: usize,
  risingOffsetCount: u32,
  ownWindows: usize,
): void {
  cells = sortedCells;
  count = pointCount;
  slivers = sliverCount;
  offsets = risingOffsets;
  offsetCount = risingOffsetCount;
  windows = ownWindows;
}

// @inline
export function windowAt(index: u32): Window {
  return changetype<Window>(windows + index * 16);
}

// @inline
function cellAt(position: u32): i32 {
  return load<i32>(cells + position * 4);
}

/** The first position whose cell is not below `cell`. */
function search(cell: i32): u32 {
  let low: u32 = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (cellAt(middle) < cell) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The same, for one that is a little after `from`: eight at a time, so that the branch is predictable. */
// @inline
function advance(from: u32, cell: i32): u32 {
  const bound = i32x4.splat(cell);
  let position = from;
  for (let passed: u32 = 8; passed === 8; position += passed) {
    const left = i32x4.lt_s(v128.load(cells + position * 4), bound);
    const right = i32x4.lt_s(v128.load(cells + position * 4, 16), bound);
    passed = popcnt(i16x8.bitmask(i16x8.narrow_i32x4_s(left, right)));
  }
  return position;
}

/** Opens the windows that hold anything for the positions from `first` to `end`. */
export function openWindows(first: u32, end: u32): void {
  windowCount = 0;
  for (let turn = -1; turn <= 1; turn++) {
    for (let i: u32 = 0; i < offsetCount; i++) {
      const offset = turn * RING + load<i32>(offsets + i * 4);
      const window = windowAt(windowCount);
      window.offset = offset;
      window.cursor = search(cellAt(first) + offset - slivers);
      window.end = window.cursor;
      if (offset === 0) homeWindow = windowCount;
      if (window.cursor < count && cellAt(window.cursor) <= cellAt(end - 1) + offset + slivers) windowCount++;
    }
  }
}

/** Moves them on to the run from `first` to `end`. No position is in two of them. */
export function slideWindows(first: u32, end: u32): void {
  const lowest = cellAt(first) - slivers;
  const beyond = cellAt(end - 1) + slivers + 1;
  for (let i: u32 = 0, covered: u32 = 0; i < windowCount; i++) {
    const window = windowAt(i);
    window.cursor = advance(window.cursor, lowest + window.offset);
    window.start = max(window.cursor, covered);
    covered = advance(window.end, beyond + window.offset);
    window.end = covered;
  }
}

/** How many points are in the windows of one. */
export function countCandidates(position: u32): u32 {
  openWindows(position, position + 1);
  slideWindows(position, position + 1);
  let candidates: u32 = 0;
  for (let i: u32 = 0; i < windowCount; i++) candidates += windowAt(i).end - windowAt(i).start;
  return candidates;
}

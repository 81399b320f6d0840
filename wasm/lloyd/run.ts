// The run in hand. Every thread has these addresses; all that changes is in the memory behind them.

export const NONE: u32 = 0xffffffff;
/** Widens a bound by more than one step's rounding can take from it. */
export const ROUNDING: f32 = 1.0 / 4194304;

/** In rows, or for the tree in blocks. Weights and labels are in the same order. */
export let points: usize = 0;
export let count: u32 = 0;
export let rowBytes: u32 = 0;
export let dims: u32 = 0;
export let weights: usize = 0;
export let labels: usize = 0;

export let k: u32 = 0;
export let centers: usize = 0;
export let middle: usize = 0;
export let radius: f64 = 0;
/** For each centre: its last squared shift, in f64, and at least the root of that. */
export let shifts: usize = 0;
export let drifts: usize = 0;
export let masses: usize = 0;
/** Whether a point of some weight has joined or left the cell since the last update. */
export let changes: usize = 0;
/** Factors on the squared distance: to a point's own cell, by centre, and to another, by slot. */
export let stays: usize = 0;
export let joins: usize = 0;
export let leastJoin: usize = 0;

/** The centres in blocks of eight slots, column by column. Padding and closed cells are at infinity. */
export let tiles: usize = 0;
/** Each centre's slot, and each slot's centre. A group is a range of slots, whose centres ascend. */
export let slots: usize = 0;
export let members: usize = 0;
export let groupSize: u32 = 0;
export let groupCount: u32 = 0;
/** Of a word for each group, in whole quads. */
export let groupBytes: u32 = 0;
export let groupDrifts: usize = 0;

/** The points are summed in fixed segments. For each segment and centre, a byte as in `changes`. */
export let segmentChanges: usize = 0;
export let segmentSize: u32 = 0;

@unmanaged
class Run {
  points: usize;
  count: u32;
  /** The words in a row, of which the run takes `dims`. */
  stride: u32;
  dims: u32;
  weights: usize;
  labels: usize;
  k: u32;
  centers: usize;
  /** Eight words for each slot. */
  cells: usize;
  middle: usize;
  radius: f64;
  tiles: usize;
  slots: usize;
  members: usize;
  groupDrifts: usize;
  groupSize: u32;
  segmentChanges: usize;
  segmentSize: u32;
}

export function setRun(run: Run): void {
  points = run.points;
  count = run.count;
  rowBytes = run.stride * 4;
  dims = run.dims;
  weights = run.weights;
  labels = run.labels;
  k = run.k;
  centers = run.centers;
  middle = run.middle;
  radius = run.radius;
  tiles = run.tiles;
  slots = run.slots;
  members = run.members;
  groupDrifts = run.groupDrifts;
  groupSize = run.groupSize;
  segmentChanges = run.segmentChanges;
  segmentSize = run.segmentSize;
  groupCount = (k + groupSize - 1) / groupSize;
  groupBytes = ((groupCount + 3) & ~3) * 4;
  const bytes = ((k + 7) & ~7) * 4;
  shifts = run.cells;
  drifts = shifts + 2 * bytes;
  masses = drifts + bytes;
  changes = masses + bytes;
  stays = changes + bytes;
  joins = stays + bytes;
  leastJoin = joins + bytes;
}

// @inline
export function weightOf(point: u32): f32 {
  return weights === 0 ? 1 : load<f32>(weights + point * 4);
}

// @inline
export function slotOf(center: u32): u32 {
  return load<u32>(slots + center * 4);
}

// @inline
export function changesNear(point: u32): usize {
  return segmentChanges + (point / segmentSize) * k;
}

/** Looks before it writes, or the threads would take the cache line from each other. */
// @inline
function markChanged(point: u32, center: u32): void {
  store<u8>(changesNear(point) + center, 1);
  if (load<u32>(changes + center * 4) === 0) store<u32>(changes + center * 4, 1);
}

// @inline
export function relabel(point: u32, label: u32): void {
  const before = load<u32>(labels + point * 4);
  if (label === before) return;
  store<u32>(labels + point * 4, label);
  if (weightOf(point) === 0) return;
  markChanged(point, label);
  if (before !== NONE) markChanged(point, before);
}

/** Ones in the lanes of the quad at byte `at` of a row that hold columns. */
// @inline
export function columnLanes(at: u32): v128 {
  return i32x4.gt_s(i32x4.splat(dims * 4 - at), i32x4(0, 4, 8, 12));
}

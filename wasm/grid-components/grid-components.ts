// DBSCAN on sorted cells. Four points at a time, one in each lane, meet the points of their windows.
// A member's link is its parent in the union-find. Any other point's is negative: −1, or −2 − the
// position of its nearest member.

import { foldGaps, SQUARES } from '../shared/lanes';
import { join } from '../shared/sets';
import { homeWindow, openWindows, slideWindows, windowAt, windowCount } from './windows';

export { sortByDigit } from './sort';
export { countCandidates, setCells } from './windows';

const POINT_BYTES: u32 = 12;

// Offsets into a thread's lanes.
const KEYS: usize = 0;
const REACHES: usize = 16;
const ROOTS: usize = 32;

let points: usize = 0;
let rows: usize = 0;
let links: usize = 0;
let lanes: usize = 0;
let fold: u32 = 0;
let lastKey: u32 = 0;
let minPoints: u32 = 0;

export function setPoints(
  sortedPoints: usize,
  sortedRows: usize,
  linkArea: usize,
  ownLanes: usize,
  by: u32,
  lastKeyInside: u32,
  leastPoints: u32,
): void {
  points = sortedPoints;
  rows = sortedRows;
  links = linkArea;
  lanes = ownLanes;
  fold = by;
  lastKey = lastKeyInside;
  minPoints = leastPoints;
}

// @inline
function columnOf(first: u32, column: u32): v128 {
  const at = points + first * POINT_BYTES + column * 4;
  return f32x4(load<f32>(at), load<f32>(at, 12), load<f32>(at, 24), load<f32>(at, 36));
}

/** Bit for bit the keys of a search. */
// @inline
function keysTo(by: u32, point: usize, x: v128, y: v128, z: v128): v128 {
  const gaps = f32x4.sub(v128.load32_splat(point), x);
  const one = by === SQUARES ? f32x4.mul(gaps, gaps) : f32x4.abs(gaps);
  const two = foldGaps(by, one, f32x4.sub(v128.load32_splat(point, 4), y));
  return foldGaps(by, two, f32x4.sub(v128.load32_splat(point, 8), z));
}

// @inline
function countQuad(by: u32, first: u32): void {
  const x = columnOf(first, 0);
  const y = columnOf(first, 1);
  const z = columnOf(first, 2);
  const reach = i32x4.splat(lastKey);
  let missing = i32x4.splat(minPoints);
  let lacking = i32x4.splat(-1);
  for (let left = windowCount, i = homeWindow; left > 0 && v128.any_true(lacking); left--) {
    const end = points + windowAt(i).end * POINT_BYTES;
    for (let point = points + windowAt(i).start * POINT_BYTES; point < end; point += POINT_BYTES)
      missing = i32x4.add(missing, f32x4.le(keysTo(by, point, x, y, z), reach));
    lacking = i32x4.gt_s(missing, i32x4.splat(0));
    i = i + 1 === windowCount ? 0 : i + 1;
  }
  v128.store(links + first * 4, v128.or(i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3)), lacking));
}

/** Makes members of the points that have `minPoints` within the radius. */
export function findMembers(first: u32, end: u32): void {
  openWindows(first, end);
  for (let quad = first; quad < end; quad += 4) {
    slideWindows(quad, min(quad + 4, end));
    // The usual fold gets a copy of the loop without the tests for the others.
    if (fold === SQUARES) countQuad(SQUARES, quad);
    else countQuad(fold, quad);
  }
}

/** A member joins the member `other`. Any other point keeps it, unless it ties with one in a lower row. */
// @inline
function meet(own: u32, lane: usize, other: u32): void {
  const root = load<i32>(lane, ROOTS);
  if (root >= 0) {
    const joined = join(links, root, other);
    store<u32>(lane, joined, ROOTS);
    return;
  }
  const key = load<u32>(lane, KEYS);
  const nearest = -2 - load<i32>(links + own * 4);
  const ties = key === load<u32>(lane, REACHES) && nearest >= 0;
  if (ties && load<u32>(rows + nearest * 4) < load<u32>(rows + other * 4)) return;
  store<u32>(lane, key, REACHES);
  store<i32>(links + own * 4, -2 - other);
}

// @inline
function linkQuad(by: u32, first: u32, end: u32): void {
  const x = columnOf(first, 0);
  const y = columnOf(first, 1);
  const z = columnOf(first, 2);
  const allLinks = links;
  let roots = v128.load(allLinks + first * 4);
  let reaches = i32x4.splat(lastKey);
  v128.store(lanes, roots, ROOTS);
  v128.store(lanes, reaches, REACHES);
  // Of two members, the later one finds the pair.
  const last = i32x4.bitmask(roots) === 0 ? end : u32.MAX_VALUE;
  for (let i: u32 = 0; i < windowCount && windowAt(i).start < last; i++) {
    const stop = min(windowAt(i).end, last);
    let other = windowAt(i).start;
    for (let point = points + other * POINT_BYTES; other < stop; other++, point += POINT_BYTES) {
      const keys = keysTo(by, point, x, y, z);
      const link = v128.load32_splat(allLinks + other * 4);
      // Only the signs count, and that of the link is set for a point that is no member.
      let news = i32x4.bitmask(v128.andnot(f32x4.le(keys, reaches), v128.or(i32x4.eq(link, roots), link)));
      if (news === 0) continue;
      v128.store(lanes, keys, KEYS);
      for (; news !== 0; news &= news - 1) meet(first + ctz(news), lanes + ctz(news) * 4, other);
      roots = v128.load(lanes, ROOTS);
      reaches = v128.load(lanes, REACHES);
    }
  }
}

export function linkMembers(first: u32, end: u32): void {
  openWindows(first, end);
  for (let quad = first; quad < end; quad += 4) {
    const quadEnd = min(quad + 4, end);
    slideWindows(quad, quadEnd);
    if (fold === SQUARES) linkQuad(SQUARES, quad, quadEnd);
    else linkQuad(fold, quad, quadEnd);
  }
}

/** Writes a label and a member's flag for each row, and gives the number of labels. The links are used up. */
export function numberComponents(count: u32, labels: usize, flags: usize): u32 {
  // A parent comes before its child, so it already links to the root.
  for (let position: u32 = 0; position < count; position++) {
    const link = load<i32>(links + position * 4);
    store<i32>(links + position * 4, load<i32>(links + select(position, link, link < 0) * 4));
  }
  for (let position: u32 = 0; position < count; position++) {
    const link = load<i32>(links + position * 4);
    const row = load<u32>(rows + position * 4);
    store<i32>(labels + row * 4, load<i32>(links + select(-2 - link, position, link < -1) * 4));
    store<u8>(flags + row, link >= 0);
  }
  // A root's link becomes its label, inverted. The word before the links does that for a root of −1.
  let labelCount = 0;
  store<i32>(links - 4, ~-1);
  for (let row: u32 = 0; row < count; row++) {
    const root = links + load<i32>(labels + row * 4) * 4;
    if (load<u8>(flags + row) & u8(load<i32>(root) >= 0)) store<i32>(root, ~labelCount++);
  }
  for (let label = labels; label < labels + count * 4; label += 4)
    store<i32>(label, ~load<i32>(links + load<i32>(label) * 4));
  return labelCount;
}

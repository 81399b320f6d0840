// Takes the centres down the k-d tree, and drops at each node those that another beats throughout its box
// (Kanungo and others, 2002). Most subtrees end with one centre, and their points are never read.

import { total } from '../shared/lanes';
import {
  centers,
  changesNear,
  columnLanes,
  count,
  dims,
  k,
  labels,
  NONE,
  points,
  ROUNDING,
  relabel,
  weightOf,
} from './run';
import { closeSegment, openSegment, sumBytes } from './sums';

/** Above any error that underflow can put in a key. */
const LEAST_GAP: f32 = 1e-35;

let nodes: usize = 0;
let cornerBytes: u32 = 0;
/** The points in a box at which the descent ends. */
let boxSize: u32 = 0;
/** The points under a slice's root. */
let rootSize: u32 = 0;
/** For each box: the label of all its points, or NONE; and in f64 their mass and sums. */
let owners: usize = 0;
let boxSums: usize = 0;
/** A list of centres for each level. */
let stack: usize = 0;

export function setBoxes(
  nodeArea: usize,
  size: u32,
  sliceSize: u32,
  ownerArea: usize,
  sumArea: usize,
  stackArea: usize,
): void {
  nodes = nodeArea;
  cornerBytes = (dims / 4 + 1) * 16;
  boxSize = size;
  rootSize = sliceSize;
  owners = ownerArea;
  boxSums = sumArea;
  stack = stackArea;
}

// @inline
function quadOf(row: usize, at: u32): v128 {
  return v128.and(v128.load(row + at), columnLanes(at));
}

// @inline
function addSquares(squares: v128, gaps: v128): v128 {
  return f32x4.add(squares, f32x4.mul(gaps, gaps));
}

/** Appends the centres of a list that can be nearest somewhere in a box, and gives the new end. */
function narrow(low: usize, list: usize, end: usize): usize {
  const high = low + cornerBytes;
  const rowBytes = dims * 4;
  let favorite: usize = 0;
  // The bits of the key from the favourite to its farthest corner.
  let farthest = NONE;
  for (let entry = list; entry < end; entry += 4) {
    const center = centers + load<u32>(entry) * rowBytes;
    let squares = f32x4.splat(0);
    for (let at: u32 = 0; at < rowBytes; at += 16) {
      const place = quadOf(center, at);
      squares = addSquares(
        squares,
        f32x4.pmax(f32x4.sub(place, quadOf(low, at)), f32x4.sub(quadOf(high, at), place)),
      );
    }
    const key = reinterpret<u32>(total(squares));
    favorite = select(center, favorite, key < farthest);
    farthest = min(farthest, key);
  }
  const slack = f32(dims + 8) * ROUNDING;
  const margin = slack * reinterpret<f32>(farthest) + LEAST_GAP;
  let kept = end;
  for (let entry = list; entry < end; entry += 4) {
    const center = centers + load<u32>(entry) * rowBytes;
    let own = f32x4.splat(0);
    let rival = own;
    for (let at: u32 = 0; at < rowBytes; at += 16) {
      const place = quadOf(center, at);
      const rivalPlace = quadOf(favorite, at);
      // Where the centre does best against the favourite.
      const corner = v128.bitselect(quadOf(high, at), quadOf(low, at), f32x4.gt(place, rivalPlace));
      own = addSquares(own, f32x4.sub(corner, place));
      rival = addSquares(rival, f32x4.sub(corner, rivalPlace));
    }
    store<u32>(kept, load<u32>(entry));
    kept += 4 * u32(total(own) * (1 - slack) <= total(rival) + margin);
  }
  return kept;
}

function labelAll(first: u32, end: u32, label: u32): void {
  let owner = owners + (first / boxSize) * 4;
  for (let box = first; box < end; box += boxSize, owner += 4) {
    if (load<u32>(owner) === label) continue;
    store<u32>(owner, label);
    for (let position = box; position < min(box + boxSize, end); position++) relabel(position, label);
  }
}

/** Labels the points of one box from a list, which ascends, so that ties go to the lowest centre. */
function labelEach(first: u32, end: u32, list: usize, listEnd: usize): void {
  const rowBytes = dims * 4;
  for (let position = first; position < end; position += 8) {
    const block = points + position * rowBytes;
    let leftLeast = f32x4.splat(Infinity);
    let rightLeast = leftLeast;
    let leftLabels = i32x4.splat(0);
    let rightLabels = leftLabels;
    for (let entry = list; entry < listEnd; entry += 4) {
      const center = centers + load<u32>(entry) * rowBytes;
      let left = f32x4.splat(0);
      let right = left;
      for (let at: u32 = 0; at < rowBytes; at += 4) {
        const value = v128.load32_splat(center + at);
        left = addSquares(left, f32x4.sub(value, v128.load(block + at * 8)));
        right = addSquares(right, f32x4.sub(value, v128.load(block + at * 8, 16)));
      }
      const label = v128.load32_splat(entry);
      leftLabels = i32x4.max_u(leftLabels, v128.and(label, f32x4.lt(left, leftLeast)));
      rightLabels = i32x4.max_u(rightLabels, v128.and(label, f32x4.lt(right, rightLeast)));
      leftLeast = f32x4.pmin(leftLeast, left);
      rightLeast = f32x4.pmin(rightLeast, right);
    }
    const before = labels + position * 4;
    let moved = u32(i32x4.bitmask(i32x4.ne(leftLabels, v128.load(before))));
    moved |= i32x4.bitmask(i32x4.ne(rightLabels, v128.load(before, 16))) << 4;
    moved &= (1 << min(end - position, 8)) - 1;
    v128.store(listEnd, leftLabels);
    v128.store(listEnd, rightLabels, 16);
    for (; moved !== 0; moved &= moved - 1)
      relabel(position + ctz(moved), load<u32>(listEnd + ctz(moved) * 4));
  }
  store<u32>(owners + (first / boxSize) * 4, NONE);
}

function descend(first: u32, size: u32, list: usize, listEnd: usize): void {
  if (first >= count) return;
  const end = min(first + size, count);
  // A root may reach beyond the tree, and then has no node.
  const hasNode = size < 2 * count;
  const node = nodes + (first / 4 + size / 8 - 1) * 2 * cornerBytes;
  const kept = hasNode ? listEnd : list;
  const keptEnd = hasNode ? narrow(node, list, listEnd) : listEnd;
  if (keptEnd === kept + 4) labelAll(first, end, load<u32>(kept));
  else if (size === boxSize) labelEach(first, end, kept, keptEnd);
  else {
    descend(first, size / 2, kept, keptEnd);
    descend(first + size / 2, size / 2, kept, keptEnd);
  }
}

/** For the subtree from position `first`. */
export function assignBoxes(first: u32, _end: u32): void {
  for (let center: u32 = 0; center < k; center++) store<u32>(stack + center * 4, center);
  descend(first, rootSize, stack, stack + k * 4);
}

/** For one segment. */
export function sumBoxes(first: u32, end: u32): void {
  const table = openSegment(first);
  const changed = changesNear(first);
  for (let box = first / boxSize; box * boxSize < end; box++) {
    const owner = load<u32>(owners + box * 4);
    if (owner !== NONE) {
      if (load<u8>(changed + owner) === 0) continue;
      const sum = table + owner * sumBytes;
      const part = boxSums + box * (dims + 1) * 8;
      store<f64>(sum, load<f64>(sum) + load<f64>(part + dims * 8));
      for (let at: u32 = 0; at < dims * 8; at += 8)
        store<f64>(sum + at, load<f64>(sum + at, 16) + load<f64>(part + at), 16);
      continue;
    }
    for (let position = box * boxSize; position < min((box + 1) * boxSize, end); position++) {
      const label = load<u32>(labels + position * 4);
      if (load<u8>(changed + label) === 0) continue;
      const sum = table + label * sumBytes;
      const lane = points + (position & ~7) * dims * 4 + (position & 7) * 4;
      const weight = f64(weightOf(position));
      store<f64>(sum, load<f64>(sum) + weight);
      for (let at: u32 = 0; at < dims * 8; at += 8) {
        store<f64>(sum + at, load<f64>(sum + at, 16) + weight * load<f32>(lane + at * 4), 16);
      }
    }
  }
  closeSegment(first);
}

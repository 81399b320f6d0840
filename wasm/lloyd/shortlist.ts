// Renews the bounds from quantised vectors, for a batch of points at a time. The points that need a group
// are listed, so that four can meet its centres together. Only a near tie is left to the search in f32.

import { quantizedTile } from '../shared/tile';
import { keepsLabel, lowers, search, slackFactor, uppers } from './bounds';
import {
  ERROR,
  EXCESS,
  gridStep,
  HEADER,
  largestCenterError,
  quantize,
  quantized,
  vectorBytes,
  vectorLane,
} from './quantized';
import {
  groupBytes,
  groupCount,
  groupSize,
  k,
  labels,
  members,
  NONE,
  points,
  relabel,
  rowBytes,
  slotOf,
} from './run';

/** For each point of the batch: the least key met, the second least of that group, a slot, and the point's group. */
let records: usize = 0;
const SECOND: usize = 4;
const SLOT: usize = 8;
const OWN_GROUP: usize = 12;
/** The points of the batch whose labels are in doubt. */
let doubts: usize = 0;
/** For each group, how many points need it, and which. */
let lengths: usize = 0;
let lists: usize = 0;
/** A tile's squares; then what four points found in a group: quads of distances, least keys, second keys and blocks. */
let findings: usize = 0;
let batchSize: u32 = 0;
let firstRow: u32 = 0;
let centerError: f32 = 0;

/** `area` has 16 + (5 + groups) × (`size` + 5) words, and is zero at first. */
export function setLists(area: usize, size: u32): void {
  batchSize = size;
  findings = area;
  records = findings + 128;
  doubts = records + (size + 1) * 16;
  lengths = doubts + size * 4;
  lists = lengths + groupCount * 4;
}

// @inline
function listOf(group: u32): usize {
  return lists + group * (batchSize + 4) * 4;
}

// @inline
function enlist(group: u32, place: u32): void {
  const length = load<u32>(lengths + group * 4);
  store<u32>(listOf(group) + length * 4, place);
  store<u32>(lengths + group * 4, length + 1);
}

/** A key is a squared distance between vectors, with the lane of its centre in the lowest three bits. */
// @inline
function keysOf(squares: v128, tags: v128): v128 {
  return v128.or(v128.andnot(squares, i32x4.splat(7)), tags);
}

/** The distances of keys, rounded down. */
// @inline
function distancesOf(keys: v128): v128 {
  const eighths = f32x4.convert_i32x4_s(i32x4.shr_u(keys, 3));
  return f32x4.mul(f32x4.sqrt(eighths), f32x4.splat(gridStep * f32(Math.SQRT2 * 2)));
}

// @inline
function evens(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 2, 4, 6);
}

// @inline
function odds(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 1, 3, 5, 7);
}

/** The least of each pair of adjacent lanes. */
// @inline
function pairLeast(a: v128, b: v128): v128 {
  return i32x4.min_u(evens(a, b), odds(a, b));
}

/** The second least of each pair of adjacent lanes, of which each has a least and a second least. */
// @inline
function pairSecond(a: v128, b: v128, secondA: v128, secondB: v128): v128 {
  return i32x4.min_u(i32x4.max_u(evens(a, b), odds(a, b)), pairLeast(secondA, secondB));
}

/** Takes in what a group holds for one point. A loser goes to a spare record, which saves a branch. */
// @inline
function note(place: u32, group: u32, finding: usize): void {
  const least = load<u32>(finding, 16);
  const row = firstRow + place;
  const margin = centerError + load<f32>(quantized + row * vectorBytes, ERROR);
  store<f32>(lowers + row * groupBytes + group * 4, load<f32>(finding) - margin);
  const record = records + select(place, batchSize, least < load<u32>(records + place * 16)) * 16;
  store<u32>(record, least);
  store<u32>(record, load<u32>(finding, 32), SECOND);
  store<u32>(record, load<u32>(finding, 48) + (least & 7), SLOT);
}

/** Four listed points meet the centres of a group. */
// @inline
function meet(entry: usize, group: u32): void {
  const bytes = vectorBytes;
  const batch = quantized + firstRow * bytes;
  const a = batch + load<u32>(entry) * bytes;
  const b = batch + load<u32>(entry, 4) * bytes;
  const c = batch + load<u32>(entry, 8) * bytes;
  const d = batch + load<u32>(entry, 12) * bytes;
  const end = min((group + 1) * groupSize, k);
  let least = i32x4.splat(-1);
  let second = least;
  let blocks = least;
  for (let slot = group * groupSize; slot < end; slot += 8) {
    const tile = vectorLane(slot);
    quantizedTile(tile, tile, a, b, c, d, HEADER, bytes, findings);
    // Padding is tagged with ones, and so loses to any centre.
    const lastLane = i32x4.splat(end - slot - 1);
    const leftTags = v128.or(i32x4(0, 1, 2, 3), i32x4.gt_s(i32x4(0, 1, 2, 3), lastLane));
    const rightTags = v128.or(i32x4(4, 5, 6, 7), i32x4.gt_s(i32x4(4, 5, 6, 7), lastLane));
    const leftA = keysOf(v128.load(findings, 0), leftTags);
    const leftB = keysOf(v128.load(findings, 32), leftTags);
    const leftC = keysOf(v128.load(findings, 64), leftTags);
    const leftD = keysOf(v128.load(findings, 96), leftTags);
    const rightA = keysOf(v128.load(findings, 16), rightTags);
    const rightB = keysOf(v128.load(findings, 48), rightTags);
    const rightC = keysOf(v128.load(findings, 80), rightTags);
    const rightD = keysOf(v128.load(findings, 112), rightTags);
    // A tournament, after which each point has one lane.
    const leastA = i32x4.min_u(leftA, rightA);
    const leastB = i32x4.min_u(leftB, rightB);
    const leastC = i32x4.min_u(leftC, rightC);
    const leastD = i32x4.min_u(leftD, rightD);
    const front = pairLeast(leastA, leastB);
    const back = pairLeast(leastC, leastD);
    const frontSecond = pairSecond(leastA, leastB, i32x4.max_u(leftA, rightA), i32x4.max_u(leftB, rightB));
    const backSecond = pairSecond(leastC, leastD, i32x4.max_u(leftC, rightC), i32x4.max_u(leftD, rightD));
    const found = pairLeast(front, back);
    second = i32x4.min_u(second, pairSecond(front, back, frontSecond, backSecond));
    second = i32x4.min_u(second, i32x4.max_u(least, found));
    least = i32x4.min_u(least, found);
    blocks = v128.bitselect(i32x4.splat(slot), blocks, i32x4.eq(least, found));
  }
  v128.store(findings, distancesOf(least));
  v128.store(findings, least, 16);
  v128.store(findings, second, 32);
  v128.store(findings, blocks, 48);
  for (let at: u32 = 0; at < 16; at += 4) note(load<u32>(entry + at), group, findings + at);
}

/** Works off every group's list. */
function meetListed(): void {
  for (let group: u32 = 0; group < groupCount; group++) {
    const list = listOf(group);
    const end = list + load<u32>(lengths + group * 4) * 4;
    if (end === list) continue;
    v128.store(end, v128.load32_splat(end - 4));
    for (let entry = list; entry < end; entry += 16) meet(entry, group);
    store<u32>(lengths + group * 4, 0);
  }
}

/** At least the distance from a point to the centre of its record. */
// @inline
function upperOf(row: u32, record: usize): f32 {
  const vector = quantized + row * vectorBytes;
  const excess = load<f32>(vector, EXCESS) + load<f32>(vectorLane(load<u32>(record, SLOT)) + 8 * EXCESS);
  const distance = f32x4.extract_lane(distancesOf(i32x4.splat(load<u32>(record) + 8)), 0);
  return distance + centerError + load<f32>(vector, ERROR) + excess;
}

/** Lists a point for the other groups that its own group's nearest centre does not rule out. */
// @inline
function enlistBeyondOwn(place: u32, slack: f32): void {
  const row = firstRow + place;
  const record = records + place * 16;
  const ownGroup = load<u32>(record, OWN_GROUP);
  let reach = v128.load32_splat(uppers + row * 4);
  if (ownGroup !== NONE) reach = f32x4.pmin(reach, f32x4.splat(upperOf(row, record)));
  reach = f32x4.mul(reach, f32x4.splat(slack));
  const bounds = lowers + row * groupBytes;
  for (let first: u32 = 0; first < groupCount; first += 32) {
    const size = min(groupCount - first, 32);
    let needed: u32 = 0;
    for (let at: u32 = 0; at < size; at += 4) {
      needed |= i32x4.bitmask(f32x4.le(v128.load(bounds + (first + at) * 4), reach)) << at;
    }
    needed &= (NONE >> (32 - size)) & ~(u32(ownGroup - first < 32) << ownGroup);
    for (; needed !== 0; needed &= needed - 1) enlist(first + ctz(needed), place);
  }
}

// @inline
function decide(place: u32, slack: f32): void {
  const row = firstRow + place;
  const record = records + place * 16;
  const slot = load<u32>(record, SLOT);
  const bounds = lowers + row * groupBytes;
  const second = f32x4.extract_lane(distancesOf(v128.load32_splat(record, SECOND)), 0);
  const lower = second - centerError - load<f32>(quantized + row * vectorBytes, ERROR);
  const upper = upperOf(row, record);
  const reach = f32x4.splat(upper * slack);
  store<f32>(bounds + (slot / groupSize) * 4, lower);
  store<f32>(uppers + row * 4, upper);
  let within = i32x4.splat(0);
  for (let at: u32 = 0; at < groupBytes; at += 16) {
    within = v128.or(within, f32x4.le(v128.load(bounds + at), reach));
  }
  const center = load<u32>(members + slot * 4);
  relabel(row, v128.any_true(within) ? search(row, center, slack) : center);
}

/** WebAssembly has no prefetch. These loads do not wait for each other, as the misses of `meet` would. */
function warmVectors(lastDoubt: usize): void {
  const bytes = vectorBytes;
  let mixed: u32 = 0;
  for (let doubt = doubts; doubt < lastDoubt; doubt += 4) {
    const vector = quantized + (firstRow + load<u32>(doubt)) * bytes;
    mixed ^= load<u32>(vector) ^ load<u32>(vector + bytes / 2) ^ load<u32>(vector + bytes - 4);
  }
  store<u32>(findings, mixed);
}

export function assignQuantized(first: u32, end: u32): void {
  const slack = slackFactor();
  centerError = largestCenterError();
  for (firstRow = first; firstRow < end; firstRow += batchSize) {
    const size = min(batchSize, end - firstRow);
    let lastDoubt = doubts;
    for (let place: u32 = 0; place < size; place++) {
      const row = firstRow + place;
      const own = load<u32>(labels + row * 4);
      store<u32>(lastDoubt, place);
      lastDoubt += 4 * u32(!keepsLabel(row, own, slack));
    }
    for (let doubt = doubts; doubt < lastDoubt; doubt += 4) {
      const place = load<u32>(doubt);
      const row = firstRow + place;
      const own = load<u32>(labels + row * 4);
      const ownGroup = own === NONE ? NONE : slotOf(own) / groupSize;
      store<u32>(records + place * 16, NONE);
      store<u32>(records + place * 16, ownGroup, OWN_GROUP);
      if (own === NONE) quantize(points + row * rowBytes, quantized + row * vectorBytes, 0);
      else enlist(ownGroup, place);
    }
    warmVectors(lastDoubt);
    meetListed();
    for (let doubt = doubts; doubt < lastDoubt; doubt += 4) enlistBeyondOwn(load<u32>(doubt), slack);
    meetListed();
    for (let doubt = doubts; doubt < lastDoubt; doubt += 4) decide(load<u32>(doubt), slack);
  }
}

// The two traversals, for any keep. A keep is an unmanaged class of at most KEEP_BYTES, with the
// methods of its WGSL twin:
//   begin(slot)
//   judge(node, near, far): SKIP, OPEN or WHOLE
//   takeWhole(node, near, firstPosition, count)
//   visit(keys, position)      four references; must ignore a key of FAR
//   finish(slot)

import { ABSOLUTES, foldGaps, LARGEST, SQUARES } from '../shared/lanes';
import { floatTile, Stored } from '../shared/tile';
import {
  dims,
  FAR,
  firstQuery,
  fold,
  givenWord,
  leafSpan,
  nodeQuads,
  nodes,
  queries,
  queryAt,
  referenceCount,
  references,
  SKIP,
  scratch,
  WHOLE,
} from './job';
import { MIXED, storeFidelityKeys, storeMixedKeys } from './pairs';

// Offsets into the scratch area, whose first 16 bytes are `spillKeys`'s.
const PLACE: usize = 64;
const COLUMN_MASK: usize = 256;
const TILE: usize = 512;
const KEEPS: usize = 1024;
const KEEP_BYTES: usize = 64;
/** Queries that meet a block of references while it is in the nearest cache. */
const QUERY_GROUP: u32 = 32;

// @inline
function maskKeys(keys: v128, position: u32, own: u32): v128 {
  if (own - position >= 4 && position + 4 <= referenceCount) return keys;
  const positions = i32x4.add(i32x4.splat(position), i32x4(0, 1, 2, 3));
  const padding = i32x4.ge_s(positions, i32x4.splat(referenceCount));
  return v128.bitselect(f32x4.splat(FAR), keys, v128.or(i32x4.eq(positions, i32x4.splat(own)), padding));
}

/** Folds four columns into both bounds, in lanes 0 and 1: in column order, as for a point. */
// @inline
function foldBounds(by: u32, before: v128, near: v128, far: v128): v128 {
  const front = v128.shuffle<f32>(near, far, 0, 4, 1, 5);
  const back = v128.shuffle<f32>(near, far, 2, 6, 3, 7);
  const two = foldGaps(by, foldGaps(by, before, front), v128.shuffle<f32>(front, front, 2, 3, 2, 3));
  return foldGaps(by, foldGaps(by, two, back), v128.shuffle<f32>(back, back, 2, 3, 2, 3));
}

/** Shows a keep the points of a leaf, as seen from the query whose columns lie `stride` bytes apart. */
// @inline
export function visitLeaf<Keep>(by: u32, keep: Keep, leaf: u32, query: usize, stride: u32, own: u32): void {
  const block = references + leaf * dims * 32;
  let left = f32x4.splat(0);
  let right = left;
  for (let column: u32 = 0; column < dims; column++) {
    const value = v128.load32_splat(query + column * stride);
    left = foldGaps(by, left, f32x4.sub(v128.load(block + column * 32), value));
    right = foldGaps(by, right, f32x4.sub(v128.load(block + column * 32, 16), value));
  }
  keep.visit(maskKeys(left, leaf * 8, own), leaf * 8);
  keep.visit(maskKeys(right, leaf * 8 + 4, own), leaf * 8 + 4);
}

// @inline
function walkTree<Keep>(by: u32, keep: Keep, own: u32): void {
  const place = scratch + PLACE;
  const cornerBytes = nodeQuads() * 16;
  const count = referenceCount;
  const atHome = own < count;
  let first: u32 = atHome ? own >> 3 : 0;
  let leaves: u32 = atHome ? 1 : leafSpan;
  let pending: u32 = atHome ? leafSpan - 1 : 0;
  while (leaves !== 0) {
    const start = first * 8;
    if (start < count) {
      const node = 2 * first + leaves - 1;
      const low = nodes + node * 2 * cornerBytes;
      let bounds = f32x4.splat(0);
      for (let at: usize = 0; at < cornerBytes; at += 16) {
        const mask = v128.load(scratch + at, COLUMN_MASK);
        const below = f32x4.sub(v128.and(v128.load(low + at), mask), v128.load(place + at));
        const above = f32x4.sub(v128.load(place + at), v128.and(v128.load(low + cornerBytes + at), mask));
        const near = f32x4.pmax(f32x4.splat(0), f32x4.pmax(below, above));
        bounds = foldBounds(by, bounds, near, f32x4.pmin(below, above));
      }
      const near = f32x4.extract_lane(bounds, 0);
      const verdict = keep.judge(node, near, f32x4.extract_lane(bounds, 1));
      if (verdict === WHOLE && own - start >= leaves * 8) {
        keep.takeWhole(node, near, start, min(leaves * 8, count - start));
      } else if (verdict !== SKIP) {
        if (leaves > 1) {
          const axis = load<u32>(low + 2 * cornerBytes - 4) & 31;
          leaves >>= 1;
          pending |= leaves;
          first += leaves * u32(load<f32>(place + axis * 4) > load<f32>(low + cornerBytes - 4));
          continue;
        }
        visitLeaf<Keep>(by, keep, first, place, 4, own);
      }
    }
    leaves = pending & (0 - pending);
    pending ^= leaves;
    first = (first & (0 - leaves)) ^ leaves;
  }
}

function searchTree<Keep>(first: u32, end: u32): void {
  const keep = changetype<Keep>(scratch + KEEPS);
  for (let column: u32 = 0; column < dims; column++) store<i32>(scratch + column * 4, -1, COLUMN_MASK);
  for (let slot = first; slot < end; slot++) {
    const query = queryAt(slot);
    for (let column: u32 = 0; column < dims; column++) {
      store<f32>(scratch + column * 4, load<f32>(query + column * 32), PLACE);
    }
    keep.begin(slot);
    // The usual fold gets a copy of the walk without the tests for the others.
    if (fold === SQUARES) walkTree<Keep>(SQUARES, keep, givenWord(slot, 0));
    else walkTree<Keep>(fold, keep, givenWord(slot, 0));
    keep.finish(slot);
  }
}

/** The keys of four queries and eight references. */
// @inline
function foldTile(by: u32, quad: usize, block: usize): void {
  floatTile<Stored>(by, block, quad, dims * 32, 0, scratch + TILE, 32);
}

function fillTile(quad: usize, block: usize): void {
  if (fold === SQUARES) foldTile(SQUARES, quad, block);
  else if (fold === ABSOLUTES) foldTile(ABSOLUTES, quad, block);
  else if (fold === LARGEST) foldTile(LARGEST, quad, block);
  else {
    for (let lane: usize = 0; lane < 4; lane++) {
      const keys = scratch + TILE + lane * 32;
      if (fold === MIXED) storeMixedKeys(quad + lane * 4, block, keys);
      else storeFidelityKeys(quad + lane * 4, block, keys);
    }
  }
}

// @inline
export function keepOf<Keep>(slot: u32): Keep {
  return changetype<Keep>(scratch + KEEPS + (slot % QUERY_GROUP) * KEEP_BYTES);
}

export function searchDense<Keep>(first: u32, sliceEnd: u32): void {
  for (let group = first; group < sliceEnd; group += QUERY_GROUP) {
    const end = min(group + QUERY_GROUP, sliceEnd);
    for (let slot = group; slot < end; slot++) keepOf<Keep>(slot).begin(slot);
    for (let start: u32 = 0; start < referenceCount; start += 8) {
      for (let slot = group; slot < end; slot++) {
        if (slot % 4 === 0) {
          const query = firstQuery + slot;
          fillTile(queries + (query >> 3) * dims * 32 + (query & 4) * 4, references + start * dims * 4);
        }
        const keep = keepOf<Keep>(slot);
        const own = givenWord(slot, 0);
        const keys = scratch + TILE + (slot % 4) * 32;
        keep.visit(maskKeys(v128.load(keys), start, own), start);
        keep.visit(maskKeys(v128.load(keys, 16), start + 4, own), start + 4);
      }
    }
    for (let slot = group; slot < end; slot++) keepOf<Keep>(slot).finish(slot);
  }
}

/** Runs the queries in these slots. */
export function traverse<Keep>(first: u32, end: u32): void {
  if (nodes !== 0) searchTree<Keep>(first, end);
  else searchDense<Keep>(first, end);
}

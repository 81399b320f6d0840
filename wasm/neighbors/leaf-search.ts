// Shortlists the nearest references of a leaf's eight points in one walk of the tree. A lane is a
// query, and candidates pass through networks of minima and maxima, so that no branch depends on
// their order. An entry is a key whose low bits give way to a ticket, which names the reference.

import { dims, fold, leafSpan, nodeQuads, nodes, referenceCount, references, scratch } from '../search/job';
import { foldGaps, SQUARES } from '../shared/lanes';

/** A ticket is the number of a visit to a leaf, and the reference's place in that leaf. */
export const TICKET: u32 = 4095;
const MOST_VISITS: u32 = (TICKET + 1) / 8;
const EMPTY: u32 = 0x7fffffff;

// Offsets into the scratch area, beyond those of traverse.ts.
const VISITS: usize = 4096;
const LISTS: usize = VISITS + MOST_VISITS * 4;

/** Visits that gave candidates. */
export let visitCount: u32 = 0;

// @inline
export function visitedLeaf(visit: u32): u32 {
  return load<u32>(scratch + visit * 4, VISITS);
}

// @inline
export function entryOf(query: u32, rank: u32): u32 {
  return load<u32>(scratch + rank * 32 + query * 4, LISTS);
}

/** No key above this is wanted by the four queries of a list. */
// @inline
function boundOf(list: usize, last: u32): v128 {
  return v128.or(v128.load(list + last * 32), i32x4.splat(TICKET));
}

/** Sorts four entries in each lane and merges them into the list, unless none is wanted. */
// @inline
function offer(list: usize, last: u32, a: v128, b: v128, c: v128, d: v128): bool {
  const lowA = i32x4.min_s(a, b);
  const lowB = i32x4.min_s(c, d);
  const least = i32x4.min_s(lowA, lowB);
  if (i32x4.all_true(i32x4.gt_s(least, boundOf(list, last)))) return false;
  const highA = i32x4.max_s(a, b);
  const highB = i32x4.max_s(c, d);
  const innerA = i32x4.max_s(lowA, lowB);
  const innerB = i32x4.min_s(highA, highB);
  // The four entries that wait for a place, ascending.
  let carryA = least;
  let carryB = i32x4.min_s(innerA, innerB);
  let carryC = i32x4.max_s(innerA, innerB);
  let carryD = i32x4.max_s(highA, highB);
  for (let at = list, end = list + last * 32 + 32; at <= end; at += 32) {
    const held = v128.load(at);
    v128.store(at, i32x4.min_s(held, carryA));
    carryA = i32x4.min_s(i32x4.max_s(held, carryA), carryB);
    carryB = i32x4.min_s(i32x4.max_s(held, carryB), carryC);
    carryC = i32x4.min_s(i32x4.max_s(held, carryC), carryD);
    carryD = i32x4.max_s(held, carryD);
  }
  return true;
}

/** The entries of four queries for the reference in one lane of a block. */
// @inline
function entries(by: u32, columns: u32, quad: usize, block: usize, lane: u32, filled: u32): v128 {
  const reference = block + lane * 4;
  const gaps = f32x4.sub(v128.load32_splat(reference), v128.load(quad));
  let keys = by === SQUARES ? f32x4.mul(gaps, gaps) : f32x4.abs(gaps);
  if (columns === 3) {
    keys = foldGaps(by, keys, f32x4.sub(v128.load32_splat(reference, 32), v128.load(quad, 32)));
    keys = foldGaps(by, keys, f32x4.sub(v128.load32_splat(reference, 64), v128.load(quad, 64)));
  } else {
    for (let at: u32 = 32; at < columns * 32; at += 32)
      keys = foldGaps(by, keys, f32x4.sub(v128.load32_splat(reference + at), v128.load(quad + at)));
  }
  const ticket = select<u32>(visitCount * 8 + lane, EMPTY, lane < filled);
  return v128.or(v128.and(keys, i32x4.splat(~TICKET)), i32x4.splat(ticket));
}

// @inline
function offerLeaf(by: u32, columns: u32, quad: usize, list: usize, last: u32, leaf: u32): bool {
  const block = references + leaf * columns * 32;
  const filled = referenceCount - leaf * 8;
  const a = entries(by, columns, quad, block, 0, filled);
  const b = entries(by, columns, quad, block, 1, filled);
  const c = entries(by, columns, quad, block, 2, filled);
  const d = entries(by, columns, quad, block, 3, filled);
  const e = entries(by, columns, quad, block, 4, filled);
  const f = entries(by, columns, quad, block, 5, filled);
  const g = entries(by, columns, quad, block, 6, filled);
  const h = entries(by, columns, quad, block, 7, filled);
  // The lesser of each pair first, so that the second offer is seldom taken.
  if (!offer(list, last, i32x4.min_s(a, b), i32x4.min_s(c, d), i32x4.min_s(e, f), i32x4.min_s(g, h)))
    return false;
  offer(list, last, i32x4.max_s(a, b), i32x4.max_s(c, d), i32x4.max_s(e, f), i32x4.max_s(g, h));
  return true;
}

// @inline
function gapsTo(low: v128, high: v128, values: v128): v128 {
  return f32x4.sub(values, f32x4.pmin(f32x4.pmax(values, low), high));
}

// @inline
function walk(by: u32, columns: u32, home: u32, last: u32): bool {
  const own = references + home * columns * 32;
  const lists = scratch + LISTS;
  const cornerBytes = nodeQuads() * 16;
  let first = home;
  let leaves: u32 = 1;
  let pending = leafSpan - 1;
  while (leaves !== 0) {
    if (first * 8 < referenceCount) {
      const box = nodes + (2 * first + leaves - 1) * 2 * cornerBytes;
      let left = f32x4.splat(0);
      let right = left;
      for (let column: u32 = 0; column < columns; column++) {
        const low = v128.load32_splat(box + column * 4);
        const high = v128.load32_splat(box + cornerBytes + column * 4);
        left = foldGaps(by, left, gapsTo(low, high, v128.load(own + column * 32)));
        right = foldGaps(by, right, gapsTo(low, high, v128.load(own + column * 32, 16)));
      }
      const beyondLeft = i32x4.gt_s(left, boundOf(lists, last));
      const beyondRight = i32x4.gt_s(right, boundOf(lists + 16, last));
      if (!i32x4.all_true(v128.and(beyondLeft, beyondRight))) {
        if (leaves > 1) {
          const axis = load<u32>(box + 2 * cornerBytes - 4) & 31;
          leaves >>= 1;
          pending |= leaves;
          first += leaves * u32(load<f32>(own + axis * 32) > load<f32>(box + cornerBytes - 4));
          continue;
        }
        let taken: u32 = 0;
        const end: u32 = i32x4.all_true(beyondRight) ? 16 : 32;
        for (let half: u32 = i32x4.all_true(beyondLeft) ? 16 : 0; half < end; half += 16)
          taken |= u32(offerLeaf(by, columns, own + half, lists + half, last, first));
        store<u32>(scratch + visitCount * 4, first, VISITS);
        visitCount += taken;
        // Keys alone cannot choose among a pile of duplicates.
        const least = i32x4.min_s(boundOf(lists, last), boundOf(lists + 16, last));
        if (visitCount === MOST_VISITS || v128.any_true(i32x4.eq(least, i32x4.splat(TICKET)))) return false;
      }
    }
    leaves = pending & (0 - pending);
    pending ^= leaves;
    first = (first & (0 - leaves)) ^ leaves;
  }
  return true;
}

/**
 * Leaves each point of a full leaf its least entries, itself among them, up to rank `last` and one more.
 * All references that could tie with `last` are in the visited leaves. False if it gave up.
 */
export function searchFromLeaf(home: u32, last: u32): bool {
  visitCount = 0;
  for (let at: u32 = 0; at < last * 32 + 64; at += 16) v128.store(scratch + at, i32x4.splat(EMPTY), LISTS);
  return fold === SQUARES && dims === 3 ? walk(SQUARES, 3, home, last) : walk(fold, dims, home, last);
}

import {
  bestPossible,
  dims,
  firstQuery,
  fold,
  keyOf,
  laneKey,
  NONE,
  nodes,
  OPEN,
  pairOf,
  queries,
  referenceCount,
  references,
  SKIP,
  settings,
  spillKeys,
  stateAt,
  tagsAt,
  UNBOUNDED,
} from '../search/job';
import { keepOf, traverse, visitLeaf } from '../search/traverse';
import { foldGaps } from '../shared/lanes';
import { entryOf, searchFromLeaf, TICKET, visitCount, visitedLeaf } from './leaf-search';

export { configure } from '../search/job';

@unmanaged
class Settings {
  count: u32;
}

/** Up to this length, shifting a sorted list beats a heap's unpredictable branches. */
const LONGEST_LIST: u32 = 128;

// @inline
function insertSorted(pairs: usize, count: u32, pair: u64): u64 {
  const last = pairs + (count - 1) * 8;
  let hole = last;
  for (; hole > pairs && load<u64>(hole - 8) > pair; hole -= 8) store<u64>(hole, load<u64>(hole - 8));
  store<u64>(hole, pair);
  return load<u64>(last);
}

function replaceTop(pairs: usize, size: u32, pair: u64): u64 {
  let hole: u32 = 0;
  for (let child: u32 = 1; child < size; child = 2 * hole + 1) {
    child += u32(load<u64>(pairs + child * 8) < load<u64>(pairs + min(child + 1, size - 1) * 8));
    if (load<u64>(pairs + child * 8) <= pair) break;
    store<u64>(pairs + hole * 8, load<u64>(pairs + child * 8));
    hole = child;
  }
  store<u64>(pairs + hole * 8, pair);
  return load<u64>(pairs);
}

@unmanaged
class Neighbors {
  worst: u64;
  pairs: usize;
  count: u32;

  begin(slot: u32): void {
    this.beginWithin(slot, UNBOUNDED);
  }

  beginWithin(slot: u32, lastKey: u32): void {
    this.pairs = stateAt(slot);
    this.count = changetype<Settings>(settings).count;
    this.worst = pairOf(NONE, lastKey);
    for (let i: u32 = 0; i < this.count; i++) store<u64>(this.pairs + i * 8, this.worst);
  }

  // @inline
  judge(node: u32, near: f32, _far: f32): u32 {
    return bestPossible(node, near) < this.worst ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, _count: u32): void {}

  // @inline
  visit(keys: v128, position: u32): void {
    let lanes = i32x4.bitmask(f32x4.le(keys, f32x4.splat(keyOf(this.worst))));
    if (lanes === 0) return;
    spillKeys(keys);
    const rows = tagsAt(position, 0);
    for (; lanes !== 0; lanes &= lanes - 1) {
      const pair = pairOf(load<u32>(rows + ctz(lanes) * 4), laneKey(ctz(lanes)));
      if (pair >= this.worst) continue;
      if (this.count <= LONGEST_LIST) this.worst = insertSorted(this.pairs, this.count, pair);
      else this.worst = replaceTop(this.pairs, this.count, pair);
    }
  }

  finish(_slot: u32): void {
    if (this.count <= LONGEST_LIST) return;
    for (let size = this.count - 1; size > 0; size--) {
      const last = load<u64>(this.pairs + size * 8);
      store<u64>(this.pairs + size * 8, load<u64>(this.pairs));
      replaceTop(this.pairs, size, last);
    }
  }
}

// @inline
function pointAt(position: u32): usize {
  return references + (position >> 3) * dims * 32 + (position & 7) * 4;
}

// @inline
function pairBetween(point: usize, position: u32): u64 {
  const other = pointAt(position);
  let keys = f32x4.splat(0);
  for (let at: u32 = 0; at < dims * 32; at += 32)
    keys = foldGaps(fold, keys, f32x4.sub(v128.load32_splat(other + at), v128.load32_splat(point + at)));
  return pairOf(load<u32>(tagsAt(position, 0)), i32x4.extract_lane(keys, 0));
}

/** Turns a query's shortlist into its neighbours, by whole keys and rows. */
function settle(slot: u32, count: u32): void {
  const own = firstQuery + slot;
  const pairs = stateAt(slot);
  const point = pointAt(own);
  const bound = entryOf(own & 7, count) | TICKET;
  if (entryOf(own & 7, count + 1) > bound) {
    // The entries are in order but for near ties, so these insertions hardly move anything.
    for (let rank: u32 = 0, filled: u32 = 0; rank <= count; rank++) {
      const ticket = entryOf(own & 7, rank) & TICKET;
      const position = visitedLeaf(ticket >> 3) * 8 + (ticket & 7);
      if (position !== own) insertSorted(pairs, ++filled, pairBetween(point, position));
    }
    return;
  }
  // A near tie for the last place: any reference that was seen may win it.
  const keep = keepOf<Neighbors>(slot);
  keep.beginWithin(slot, bound);
  for (let visit: u32 = 0; visit < visitCount; visit++)
    visitLeaf<Neighbors>(fold, keep, visitedLeaf(visit), point, 32, own);
}

export function search(first: u32, end: u32): void {
  const count = changetype<Settings>(settings).count;
  const byLeaves = nodes !== 0 && queries === references && count <= LONGEST_LIST && count < referenceCount;
  let slot = first;
  for (; byLeaves && slot + 8 <= end; slot += 8) {
    if (!searchFromLeaf((firstQuery + slot) >> 3, count)) traverse<Neighbors>(slot, slot + 8);
    else for (let own = slot; own < slot + 8; own++) settle(own, count);
  }
  traverse<Neighbors>(slot, end);
}

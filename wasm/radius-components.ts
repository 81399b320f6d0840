import {
  bestPossible,
  givenWord,
  keyOf,
  laneKey,
  NONE,
  OPEN,
  pairOf,
  SKIP,
  settings,
  spillKeys,
  stateAt,
  summary,
  table,
  tagsAt,
  WHOLE,
} from './search/job';
import { traverse } from './search/traverse';
import { join, rootOf } from './shared/sets';

export { configure } from './search/job';

@unmanaged
class Settings {
  lastKey: u32;
  marks: u32;
  leastWhole: u32;
}

// @inline
function setting(): Settings {
  return changetype<Settings>(settings);
}

// @inline
function markOf(node: u32): usize {
  return table + (setting().marks + node) * 4;
}

@unmanaged
class RadiusLinks {
  nearest: u64;
  own: u32;
  root: u32;

  begin(slot: u32): void {
    this.nearest = pairOf(NONE, setting().lastKey);
    this.own = givenWord(slot, 1);
    this.root = this.own;
  }

  join(member: u32): void {
    this.root = join(table, this.root, member);
  }

  // @inline
  judge(node: u32, near: f32, far: f32): u32 {
    if (near > keyOf(this.nearest) || summary(node, 0) >= this.own) return SKIP;
    if (this.own === NONE) return bestPossible(node, near) < this.nearest ? OPEN : SKIP;
    const leaves = (node + 1) & ~node;
    if (leaves * 8 < setting().leastWhole) return OPEN;
    if (far <= keyOf(this.nearest)) return WHOLE;
    return load<u32>(markOf(node)) === 1 && rootOf(table, summary(node, 0)) === this.root ? SKIP : OPEN;
  }

  takeWhole(node: u32, _near: f32, _firstPosition: u32, _count: u32): void {
    store<u32>(markOf(node), 1);
    this.join(summary(node, 0));
  }

  // @inline
  visit(keys: v128, position: u32): void {
    const lower = i32x4.lt_u(v128.load(tagsAt(position, 1)), i32x4.splat(this.own));
    const inside = v128.and(lower, f32x4.le(keys, f32x4.splat(keyOf(this.nearest))));
    const joined = i32x4.eq(v128.load(table + position * 4), i32x4.splat(this.root));
    let lanes = i32x4.bitmask(v128.andnot(inside, joined));
    if (lanes === 0) return;
    spillKeys(keys);
    for (; lanes !== 0; lanes &= lanes - 1) {
      const other = position + ctz(lanes);
      if (this.own !== NONE) this.join(other);
      else this.nearest = min(this.nearest, pairOf(load<u32>(tagsAt(other, 0)), laneKey(ctz(lanes))));
    }
  }

  finish(slot: u32): void {
    store<u64>(stateAt(slot), this.nearest);
  }
}

export function search(first: u32, end: u32): void {
  traverse<RadiusLinks>(first, end);
}

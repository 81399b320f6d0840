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
  tagsAt,
  UNBOUNDED,
} from './search/job';
import { traverse } from './search/traverse';

export { configure } from './search/job';

@unmanaged
class Settings {
  wantsHigherToo: u32;
}

@unmanaged
class NearestWhere {
  nearest: u64;
  tag: u32;
  wantsHigherToo: bool;

  begin(slot: u32): void {
    this.nearest = pairOf(NONE, UNBOUNDED);
    this.tag = givenWord(slot, 1);
    this.wantsHigherToo = changetype<Settings>(settings).wantsHigherToo === 1;
  }

  // @inline
  judge(node: u32, near: f32, _far: f32): u32 {
    if (bestPossible(node, near) >= this.nearest) return SKIP;
    return summary(node, 0) < this.tag || (this.wantsHigherToo && summary(node, 1) > this.tag) ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, _count: u32): void {}

  // @inline
  visit(keys: v128, position: u32): void {
    const tags = v128.load(tagsAt(position, 1));
    const own = i32x4.splat(this.tag);
    const wanted = this.wantsHigherToo ? i32x4.ne(tags, own) : i32x4.lt_u(tags, own);
    let lanes = i32x4.bitmask(v128.and(wanted, f32x4.le(keys, f32x4.splat(keyOf(this.nearest)))));
    if (lanes === 0) return;
    spillKeys(keys);
    for (; lanes !== 0; lanes &= lanes - 1) {
      const row = load<u32>(tagsAt(position + ctz(lanes), 0));
      this.nearest = min(this.nearest, pairOf(row, laneKey(ctz(lanes))));
    }
  }

  finish(slot: u32): void {
    store<u64>(stateAt(slot), this.nearest);
  }
}

export function search(first: u32, end: u32): void {
  traverse<NearestWhere>(first, end);
}

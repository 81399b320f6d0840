import {
  bestPossible,
  FAR,
  givenWord,
  laneKey,
  NONE,
  OPEN,
  SKIP,
  settings,
  spillKeys,
  stateAt,
  summary,
  tagsAt,
} from './search/job';
import { traverse } from './search/traverse';

export { configure } from './search/job';

@unmanaged
class Settings {
  leastKey: u32;
}

@unmanaged
class FarthestAlike {
  label: u32;
  row: u32;
  key: f32;

  begin(slot: u32): void {
    this.label = givenWord(slot, 1);
    this.row = NONE;
    this.key = reinterpret<f32>(changetype<Settings>(settings).leastKey);
  }

  // @inline
  yieldsTo(row: u32, key: f32): bool {
    return key > this.key || (key === this.key && row < this.row);
  }

  // @inline
  judge(node: u32, near: f32, far: f32): u32 {
    if (summary(node, 0) > this.label || summary(node, 1) < this.label) return SKIP;
    return this.yieldsTo(u32(bestPossible(node, near)), far) ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, _count: u32): void {}

  // @inline
  visit(keys: v128, position: u32): void {
    const alike = i32x4.eq(v128.load(tagsAt(position, 1)), i32x4.splat(this.label));
    const farEnough = v128.and(f32x4.ge(keys, f32x4.splat(this.key)), f32x4.lt(keys, f32x4.splat(FAR)));
    let lanes = i32x4.bitmask(v128.and(alike, farEnough));
    if (lanes === 0) return;
    spillKeys(keys);
    for (; lanes !== 0; lanes &= lanes - 1) {
      const row = load<u32>(tagsAt(position + ctz(lanes), 0));
      const key = reinterpret<f32>(laneKey(ctz(lanes)));
      if (!this.yieldsTo(row, key)) continue;
      this.row = row;
      this.key = key;
    }
  }

  finish(slot: u32): void {
    store<u32>(stateAt(slot), this.row);
    store<f32>(stateAt(slot), this.key, 4);
  }
}

export function search(first: u32, end: u32): void {
  traverse<FarthestAlike>(first, end);
}

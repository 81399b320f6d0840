import { givenWord, OPEN, SKIP, settings, stateAt, summary, tagsAt } from './search/job';
import { traverse } from './search/traverse';

export { configure } from './search/job';

@unmanaged
class Settings {
  limit: f32;
}

@unmanaged
class HighestAcross {
  label: u32;
  highest: u32;

  begin(slot: u32): void {
    this.label = givenWord(slot, 1);
    this.highest = 0;
  }

  // @inline
  judge(node: u32, near: f32, _far: f32): u32 {
    if (near >= changetype<Settings>(settings).limit || summary(node, 2) <= this.highest) return SKIP;
    return summary(node, 0) !== this.label || summary(node, 1) !== this.label ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, _count: u32): void {}

  // @inline
  visit(keys: v128, position: u32): void {
    const other = i32x4.ne(v128.load(tagsAt(position, 1)), i32x4.splat(this.label));
    const inside = f32x4.lt(keys, f32x4.splat(changetype<Settings>(settings).limit));
    let lanes = i32x4.bitmask(v128.and(other, inside));
    for (; lanes !== 0; lanes &= lanes - 1) {
      this.highest = max(this.highest, load<u32>(tagsAt(position + ctz(lanes), 2)));
    }
  }

  finish(slot: u32): void {
    store<u32>(stateAt(slot), this.highest);
  }
}

export function search(first: u32, end: u32): void {
  traverse<HighestAcross>(first, end);
}

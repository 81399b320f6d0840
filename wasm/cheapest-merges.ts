import {
  bestPossible,
  FAR,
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
  PARTNERS: u32;
}

@unmanaged
class CheapestMerges {
  dearest: u64;
  /** The addresses of the first and last pair of the list, which is kept in the state. */
  first: usize;
  last: usize;
  inverse: f32;

  begin(slot: u32): void {
    this.dearest = pairOf(NONE, UNBOUNDED);
    this.first = stateAt(slot);
    this.last = this.first + 8 * (changetype<Settings>(settings).PARTNERS - 1);
    this.inverse = reinterpret<f32>(givenWord(slot, 1));
    for (let at = this.first; at <= this.last; at += 8) store<u64>(at, this.dearest);
  }

  // @inline
  judge(node: u32, near: f32, _far: f32): u32 {
    const cost = near / (this.inverse + reinterpret<f32>(summary(node, 0)));
    return bestPossible(node, cost) < this.dearest ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, _count: u32): void {}

  // @inline
  visit(keys: v128, position: u32): void {
    const costs = f32x4.div(keys, f32x4.add(f32x4.splat(this.inverse), v128.load(tagsAt(position, 1))));
    const counts = f32x4.lt(keys, f32x4.splat(FAR));
    let lanes = i32x4.bitmask(v128.and(counts, f32x4.le(costs, f32x4.splat(keyOf(this.dearest)))));
    if (lanes === 0) return;
    spillKeys(costs);
    for (; lanes !== 0; lanes &= lanes - 1) {
      this.insert(pairOf(load<u32>(tagsAt(position + ctz(lanes), 0)), laneKey(ctz(lanes))));
    }
  }

  insert(pair: u64): void {
    if (pair >= this.dearest) return;
    let at = this.last;
    for (; at > this.first && load<u64>(at - 8) > pair; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, pair);
    this.dearest = load<u64>(this.last);
  }

  finish(_slot: u32): void {}
}

export function search(first: u32, end: u32): void {
  traverse<CheapestMerges>(first, end);
}

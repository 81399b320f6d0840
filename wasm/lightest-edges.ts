import {
  bestPossible,
  fold,
  givenWord,
  keyOf,
  laneKey,
  NONE,
  nodes,
  OPEN,
  pairOf,
  queryAt,
  referenceCount,
  SKIP,
  spillKeys,
  stateAt,
  summary,
  tagsAt,
  UNBOUNDED,
} from './search/job';
import { traverse, visitLeaf } from './search/traverse';

export { configure } from './search/job';

/** The leaf that last gave a lighter edge. The next query lies close by, so it looks there first. */
let promising: u32 = 0;

@unmanaged
class LightestEdge {
  lightest: u64;
  component: u32;
  core: u32;

  begin(slot: u32): void {
    this.lightest = pairOf(NONE, min(givenWord(slot, 3), UNBOUNDED));
    this.component = givenWord(slot, 1);
    this.core = givenWord(slot, 2);
    if (nodes !== 0 && promising * 8 < referenceCount)
      visitLeaf<LightestEdge>(fold, this, promising, queryAt(slot), 32, givenWord(slot, 0));
  }

  // @inline
  judge(node: u32, near: f32, _far: f32): u32 {
    if (near > keyOf(this.lightest)) return SKIP;
    if (summary(node, 0) === this.component && summary(node, 1) === this.component) return SKIP;
    const weight = max(reinterpret<u32>(near), max(this.core, summary(node, 2)));
    return bestPossible(node, reinterpret<f32>(weight)) < this.lightest ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, _count: u32): void {}

  // @inline
  visit(keys: v128, position: u32): void {
    const weights = i32x4.max_u(keys, i32x4.max_u(i32x4.splat(this.core), v128.load(tagsAt(position, 2))));
    const other = i32x4.ne(v128.load(tagsAt(position, 1)), i32x4.splat(this.component));
    let lanes = i32x4.bitmask(v128.and(other, f32x4.le(weights, f32x4.splat(keyOf(this.lightest)))));
    if (lanes === 0) return;
    promising = position >> 3;
    spillKeys(weights);
    for (; lanes !== 0; lanes &= lanes - 1) {
      const row = load<u32>(tagsAt(position + ctz(lanes), 0));
      this.lightest = min(this.lightest, pairOf(row, laneKey(ctz(lanes))));
    }
  }

  finish(slot: u32): void {
    store<u64>(stateAt(slot), this.lightest);
  }
}

export function search(first: u32, end: u32): void {
  traverse<LightestEdge>(first, end);
}

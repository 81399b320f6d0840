import { givenWord, OPEN, SKIP, stateAt, summary, tagsAt, WHOLE } from '../search/job';
import { traverse } from '../search/traverse';
import { total } from '../shared/lanes';
import { sumInBlocks } from './blocks';
import { STEP, setting } from './terms';

export { configure } from '../search/job';

/** The sum of the step kernel. */
@unmanaged
class Count {
  sum: f64;
  /** The first key outside the radius. */
  limit: f32;

  begin(slot: u32): void {
    this.sum = 0;
    this.limit = reinterpret<f32>(givenWord(slot, 1));
  }

  // @inline
  judge(_node: u32, near: f32, far: f32): u32 {
    if (near >= this.limit || this.sum >= setting().enough) return SKIP;
    return far < this.limit ? WHOLE : OPEN;
  }

  takeWhole(node: u32, _near: f32, _firstPosition: u32, count: u32): void {
    this.sum += setting().WEIGHTED ? f64(reinterpret<f32>(summary(node, 0))) : f64(count);
  }

  // @inline
  visit(keys: v128, position: u32): void {
    const inside = f32x4.lt(keys, f32x4.splat(this.limit));
    if (setting().WEIGHTED) this.sum += total(v128.and(inside, v128.load(tagsAt(position, 1))));
    else this.sum += popcnt(i32x4.bitmask(inside));
  }

  finish(slot: u32): void {
    store<f32>(stateAt(slot), f32(this.sum));
  }
}

export function search(first: u32, end: u32): void {
  if (setting().KERNEL === STEP) traverse<Count>(first, end);
  else sumInBlocks(first, end);
}

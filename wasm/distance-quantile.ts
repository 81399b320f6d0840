import { laneKey, OPEN, SKIP, settings, spillKeys, stateAt, table, WHOLE } from './search/job';
import { traverse } from './search/traverse';

export { configure } from './search/job';

@unmanaged
class Settings {
  low: u32;
  high: u32;
  shift: u32;
}

@unmanaged
class Histogram {
  low: u32;
  high: u32;
  shift: u32;
  zeros: u32;
  below: u32;

  begin(_slot: u32): void {
    const range = changetype<Settings>(settings);
    this.low = range.low;
    this.high = range.high;
    this.shift = range.shift;
    this.zeros = 0;
    this.below = 0;
  }

  // @inline
  tally(key: u32, count: u32): void {
    if (key === 0) this.zeros += count;
    else if (key < this.low) this.below += count;
    else {
      const bin = table + ((key - this.low) >> this.shift) * 8;
      atomic.add<u64>(bin, count);
    }
  }

  // @inline
  judge(_node: u32, near: f32, far: f32): u32 {
    if (reinterpret<u32>(near) > this.high) return SKIP;
    return near === far || (near !== 0 && reinterpret<u32>(far) < this.low) ? WHOLE : OPEN;
  }

  takeWhole(_node: u32, near: f32, _firstPosition: u32, count: u32): void {
    this.tally(reinterpret<u32>(near), count);
  }

  // @inline
  visit(keys: v128, _position: u32): void {
    let lanes = i32x4.bitmask(i32x4.le_s(keys, i32x4.splat(this.high)));
    if (lanes === 0) return;
    spillKeys(keys);
    for (; lanes !== 0; lanes &= lanes - 1) this.tally(laneKey(ctz(lanes)), 1);
  }

  finish(slot: u32): void {
    store<u32>(stateAt(slot), this.zeros);
    store<u32>(stateAt(slot), this.below, 4);
  }
}

export function search(first: u32, end: u32): void {
  traverse<Histogram>(first, end);
}

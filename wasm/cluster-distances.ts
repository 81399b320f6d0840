import { curve, FAR, settings, stateAt, tagsAt } from './search/job';
import { searchDense } from './search/traverse';
import { distancesOf } from './shared/lanes';

export { configure } from './search/job';

@unmanaged
class Settings {
  statistic: u32;
  squared: u32;
}

const SUM: u32 = 0;
const LEAST: u32 = 1;

// @inline
function neutral(statistic: u32): v128 {
  return f32x4.splat(statistic === LEAST ? FAR : 0);
}

// @inline
function combine(statistic: u32, a: v128, b: v128): v128 {
  if (statistic === SUM) return f32x4.add(a, b);
  return statistic === LEAST ? f32x4.pmin(a, b) : f32x4.pmax(a, b);
}

@unmanaged
class ClusterDistances {
  run: v128;
  at: usize;
  statistic: u32;
  curve: u32;

  begin(slot: u32): void {
    this.at = stateAt(slot);
    this.statistic = changetype<Settings>(settings).statistic;
    this.curve = changetype<Settings>(settings).squared ? 0 : curve;
    this.run = neutral(this.statistic);
    for (let at = this.at; at < stateAt(slot + 1); at += 4) store<f32>(at, f32x4.extract_lane(this.run, 0));
  }

  // @inline
  visit(keys: v128, position: u32): void {
    const statistic = this.statistic;
    const weights = v128.load(tagsAt(position, 1));
    const terms = f32x4.mul(weights, distancesOf(this.curve, keys));
    const counts = v128.and(f32x4.lt(keys, f32x4.splat(FAR)), f32x4.gt(weights, f32x4.splat(0)));
    this.run = combine(statistic, this.run, v128.bitselect(terms, neutral(statistic), counts));
    const closed = load<u32>(tagsAt(position, 2), 12);
    if (closed !== 0) this.close(this.at + closed * 4);
  }

  close(at: usize): void {
    const statistic = this.statistic;
    const pairs = combine(statistic, this.run, v128.shuffle<f32>(this.run, this.run, 1, 0, 3, 2));
    const all = combine(statistic, pairs, v128.shuffle<f32>(pairs, pairs, 2, 3, 0, 1));
    store<f32>(at, f32x4.extract_lane(combine(statistic, v128.load32_splat(at), all), 0));
    this.run = neutral(statistic);
  }

  finish(_slot: u32): void {}
}

export function search(first: u32, end: u32): void {
  searchDense<ClusterDistances>(first, end);
}

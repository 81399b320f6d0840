import { curve, FAR, stateAt, tagsAt } from './search/job';
import { searchDense } from './search/traverse';
import { distancesOf, total } from './shared/lanes';

export { configure } from './search/job';

@unmanaged
class BestSwap {
  gains: v128;
  losses: v128;
  leastLoss: f32;
  cheapest: u32;

  begin(_slot: u32): void {
    this.gains = f32x4.splat(0);
    this.losses = f32x4.splat(0);
    this.leastLoss = FAR;
  }

  // @inline
  visit(keys: v128, position: u32): void {
    const zero = f32x4.splat(0);
    // A reference's tags are a block apart.
    const tags = tagsAt(position, 1);
    const moves = f32x4.sub(f32x4.pmin(distancesOf(curve, keys), v128.load(tags, 64)), v128.load(tags, 32));
    const changes = v128.and(f32x4.mul(v128.load(tags), moves), f32x4.lt(keys, f32x4.splat(FAR)));
    this.gains = f32x4.sub(this.gains, f32x4.pmin(changes, zero));
    this.losses = f32x4.add(this.losses, f32x4.pmax(changes, zero));
    const closed = load<u32>(tags, 96 + 12);
    if (closed === 0) return;
    const loss = total(this.losses);
    this.losses = zero;
    if (loss >= this.leastLoss) return;
    this.leastLoss = loss;
    this.cheapest = closed - 1;
  }

  finish(slot: u32): void {
    store<f32>(stateAt(slot), total(this.gains));
    store<f32>(stateAt(slot), this.leastLoss, 8);
    store<u32>(stateAt(slot), this.cheapest, 12);
  }
}

export function search(first: u32, end: u32): void {
  searchDense<BestSwap>(first, end);
}

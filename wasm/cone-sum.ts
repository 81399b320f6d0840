import { curve, FAR, OPEN, SKIP, settings, stateAt, WHOLE } from './search/job';
import { traverse } from './search/traverse';
import { distancesOf, total } from './shared/lanes';

export { configure } from './search/job';

@unmanaged
class Settings {
  radius: f32;
}

const STEP_BITS = 20;
const STEPS = 1 << STEP_BITS;

/** Whole numbers, so small that four of them add up exactly as floats. */
// @inline
function stepsOf(keys: v128): v128 {
  const radius = f32x4.splat(changetype<Settings>(settings).radius);
  const inside = f32x4.pmax(f32x4.splat(0), f32x4.sub(radius, distancesOf(curve, keys)));
  const steps = f32x4.nearest(f32x4.mul(f32x4.div(inside, radius), f32x4.splat(f32(STEPS))));
  return v128.and(steps, f32x4.lt(keys, f32x4.splat(FAR)));
}

@unmanaged
class ConeSum {
  steps: f64;

  begin(_slot: u32): void {
    this.steps = 0;
  }

  // @inline
  judge(_node: u32, near: f32, far: f32): u32 {
    if (far === 0) return WHOLE;
    return v128.any_true(stepsOf(f32x4.splat(near))) ? OPEN : SKIP;
  }

  takeWhole(_node: u32, _near: f32, _firstPosition: u32, count: u32): void {
    this.steps += f64(count) * STEPS;
  }

  // @inline
  visit(keys: v128, _position: u32): void {
    this.steps += total(stepsOf(keys));
  }

  finish(slot: u32): void {
    const steps = u64(this.steps);
    store<u32>(stateAt(slot), u32(steps >> STEP_BITS));
    store<u32>(stateAt(slot), u32(steps) % STEPS, 4);
  }
}

export function search(first: u32, end: u32): void {
  traverse<ConeSum>(first, end);
}

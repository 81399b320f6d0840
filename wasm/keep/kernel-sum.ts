import { curve, FAR, givenWord, OPEN, SKIP, settings, stateAt, summary, tagsAt, WHOLE } from '../shared/job';
import { decay, distancesOf, total } from '../shared/lanes';
import { traverse } from '../shared/traverse';

export { configure } from '../shared/job';

const STEP: u32 = 0;
const GAUSSIAN: u32 = 1;
const EXPONENTIAL: u32 = 2;
const CONE: u32 = 3;
const RECIPROCAL: u32 = 4;

/** The WGSL struct, then the constants that the shader is compiled with. */
@unmanaged
class Settings {
  negligible: f32;
  enough: f32;
  kernel: u32;
  weighted: u32;
}

// @inline
function setting(): Settings {
  return changetype<Settings>(settings);
}

// @inline
function kernelOf(keys: v128, radius: f32): v128 {
  const kernel = setting().kernel;
  const one = f32x4.splat(1);
  if (kernel === STEP) return v128.and(one, f32x4.lt(keys, f32x4.splat(radius)));
  let values = f32x4.div(distancesOf(curve, keys), f32x4.splat(radius));
  if (kernel <= EXPONENTIAL) values = decay(kernel === GAUSSIAN ? f32x4.mul(values, values) : values);
  else if (kernel === CONE) values = f32x4.pmax(f32x4.splat(0), f32x4.sub(one, values));
  else if (kernel === RECIPROCAL) values = f32x4.div(one, f32x4.add(one, values));
  return v128.and(values, f32x4.lt(keys, f32x4.splat(FAR)));
}

@unmanaged
class KernelSum {
  sum: f64;
  radius: f32;

  begin(slot: u32): void {
    this.sum = 0;
    this.radius = reinterpret<f32>(givenWord(slot, 1));
  }

  // @inline
  judge(_node: u32, near: f32, far: f32): u32 {
    const ends = kernelOf(f32x4.replace_lane(f32x4.splat(near), 1, far), this.radius);
    const atNear = f32x4.extract_lane(ends, 0);
    const atFar = f32x4.extract_lane(ends, 1);
    const faint = setting().negligible * this.sum;
    if ((atNear <= faint && atFar <= faint) || this.sum >= setting().enough) return SKIP;
    return atNear === atFar ? WHOLE : OPEN;
  }

  takeWhole(node: u32, near: f32, _firstPosition: u32, count: u32): void {
    const weight = setting().weighted ? f64(reinterpret<f32>(summary(node, 0))) : f64(count);
    this.sum += weight * f32x4.extract_lane(kernelOf(f32x4.splat(near), this.radius), 0);
  }

  // @inline
  visit(keys: v128, position: u32): void {
    const values = kernelOf(keys, this.radius);
    this.sum += total(setting().weighted ? f32x4.mul(values, v128.load(tagsAt(position, 1))) : values);
  }

  finish(slot: u32): void {
    store<f32>(stateAt(slot), f32(this.sum));
  }
}

export function scan(first: u32, end: u32): void {
  traverse<KernelSum>(first, end);
}

// The twin of shaders/matrix-peaks.wgsl, for one row and one quad of radii.

import { decay } from './shared/lanes';

export function sumRow(distances: usize, width: u32, inverseRadii: usize, out: usize): void {
  const inverses = v128.load(inverseRadii);
  let total = f32x4.splat(0);
  for (let other: u32 = 0; other < width; other++) {
    const ratios = f32x4.mul(v128.load32_splat(distances + 4 * other), inverses);
    const exponents = f32x4.mul(ratios, ratios);
    // The row's own term is 1, and beside that these would be lost.
    if (i32x4.all_true(f32x4.gt(exponents, f32x4.splat(30)))) continue;
    total = f32x4.add(total, decay(exponents));
  }
  v128.store(out, total);
}

export function leastToDenser(
  distances: usize,
  width: u32,
  densities: usize,
  row: u32,
  far: f32,
  out: usize,
): void {
  const own = v128.load(densities + 16 * row);
  const none = f32x4.splat(far);
  let least = none;
  for (let other: u32 = 0; other < width; other++) {
    const theirs = v128.load(densities + 16 * other);
    const denser = other < row ? f32x4.ge(theirs, own) : f32x4.gt(theirs, own);
    least = f32x4.pmin(least, v128.bitselect(v128.load32_splat(distances + 4 * other), none, denser));
  }
  v128.store(out, least);
}

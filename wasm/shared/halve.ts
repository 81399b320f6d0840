import { multiplyAdd } from './lanes';

/** Adding it rounds to a whole number, which the low bits then hold. */
const ROUNDER: f32 = 12582912;
/** As in the shader, e⁻⁸⁷ is the last power that counts. */
const UNDERFLOW = f32(87 * Math.LOG2E);

/** 2⁻ˣ for x ≥ 0, to two units in the last place. Its polynomial has the least relative error for its degree. */
// @inline
export function halve(times: v128): v128 {
  const rounded = f32x4.add(times, f32x4.splat(ROUNDER));
  const rest = f32x4.sub(f32x4.sub(rounded, f32x4.splat(ROUNDER)), times);
  let series = multiplyAdd(multiplyAdd(f32x4.splat(1.3264733e-3), rest, 9.671513e-3), rest, 5.5507336e-2);
  series = multiplyAdd(multiplyAdd(multiplyAdd(series, rest, 0.24022242), rest, 6.93147e-1), rest, 1);
  return v128.and(i32x4.sub(series, i32x4.shl(rounded, 23)), f32x4.lt(times, f32x4.splat(UNDERFLOW)));
}

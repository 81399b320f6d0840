// Arithmetic on four floats at once.

export const SQUARES: u32 = 0;
export const ABSOLUTES: u32 = 1;
export const LARGEST: u32 = 2;

// @inline
export function foldGaps(fold: u32, keys: v128, gaps: v128): v128 {
  if (fold === SQUARES) return f32x4.add(keys, f32x4.mul(gaps, gaps));
  if (fold === ABSOLUTES) return f32x4.add(keys, f32x4.abs(gaps));
  return f32x4.pmax(keys, f32x4.abs(gaps));
}

// @inline
export function total(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 1, 0, 3, 2));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 2);
}

/** a × b + c, rounded twice. */
// @inline
export function multiplyAdd(a: v128, b: v128, c: f32): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.splat(c));
}

/** exp(−x) for x ≥ 0, good to an f32's last bit or two; zero where it would not be a normal f32. */
// @inline
export function decay(exponents: v128): v128 {
  const underflow = f32x4.splat(87);
  const x = f32x4.pmin(exponents, underflow);
  const halvings = f32x4.nearest(f32x4.mul(x, f32x4.splat(f32(Math.LOG2E))));
  // ln 2 in two parts, the first short enough for its product to be exact.
  const coarse = f32x4.sub(f32x4.mul(halvings, f32x4.splat(f32(710.0 / 1024))), x);
  const rest = f32x4.add(coarse, f32x4.mul(halvings, f32x4.splat(f32(Math.LN2 - 710.0 / 1024))));
  let series = multiplyAdd(f32x4.splat(1.0 / 5040), rest, 1.0 / 720);
  series = multiplyAdd(multiplyAdd(series, rest, 1.0 / 120), rest, 1.0 / 24);
  series = multiplyAdd(multiplyAdd(series, rest, 1.0 / 6), rest, 0.5);
  series = multiplyAdd(multiplyAdd(series, rest, 1), rest, 1);
  // Adding 2²³ leaves the whole number in the low bits, and the shift moves it to the exponent.
  const shift = i32x4.shl(f32x4.add(halvings, f32x4.splat(8388608)), 23);
  return v128.and(i32x4.sub(series, shift), f32x4.lt(exponents, underflow));
}

function arcsine(sine: v128): v128 {
  const half = f32x4.splat(0.5);
  const steep = f32x4.gt(sine, half);
  const x = v128.bitselect(f32x4.sqrt(f32x4.sub(half, f32x4.mul(sine, half))), sine, steep);
  let series = f32x4.splat(1);
  for (let odd: f32 = 17; odd > 0; odd -= 2) {
    const ratio = f32x4.splat((odd * odd) / ((odd + 1) * (odd + 2)));
    series = multiplyAdd(f32x4.mul(series, f32x4.mul(x, x)), ratio, 1);
  }
  const angle = f32x4.mul(x, series);
  return v128.bitselect(multiplyAdd(angle, f32x4.splat(-2), f32(Math.PI / 2)), angle, steep);
}

/** The twin of shaders/search/distance.wgsl. */
// @inline
export function distancesOf(curve: u32, keys: v128): v128 {
  if (curve === 0) return keys;
  if (curve === 1) return f32x4.sqrt(keys);
  if (curve === 2) return f32x4.mul(keys, f32x4.splat(0.5));
  const diameter = f32x4.splat(12742017.6);
  return f32x4.mul(diameter, arcsine(f32x4.pmin(f32x4.div(f32x4.sqrt(keys), diameter), f32x4.splat(1))));
}

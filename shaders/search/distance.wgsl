// From keys to distances, for keeps that need more than their order.

const SAME = 0u;
const ROOT = 1u;
const HALF = 2u;
const EARTH_DIAMETER = 12742017.6;

// WGSL's own asin may be off by 7e-5, which is 900 m. This is Taylor's series, on at most 1/2.
fn arcsine(sine: vec4f) -> vec4f {
  let steep = sine > vec4f(0.5);
  let x = select(sine, sqrt((1.0 - sine) / 2.0), steep);
  var series = vec4f(1.0);
  for (var i = 0u; i < 9u; i++) { // unroll
    const odd = f32(17u - 2u * i);
    series = 1.0 + series * x * x * (odd * odd / ((odd + 1.0) * (odd + 2.0)));
  }
  return select(x * series, 1.5707963268 - 2.0 * x * series, steep);
}

fn distancesOf(keys: vec4f) -> vec4f {
  if (CURVE == SAME) {
    return keys;
  }
  if (CURVE == ROOT) {
    return sqrt(keys);
  }
  if (CURVE == HALF) {
    return keys / 2.0;
  }
  return EARTH_DIAMETER * arcsine(min(sqrt(keys) / EARTH_DIAMETER, vec4f(1.0)));
}

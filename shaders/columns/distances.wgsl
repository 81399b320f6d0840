// From the bits of a key to its distance, as `Keys` converts on the host.
// include words.wgsl

// As CURVE in ../search/distance.wgsl.
var<uniform> curve: u32;
// The distance is multiplied by two to this power.
var<uniform> unitPower: i32;

const EARTH_DIAMETER = 12742017.6;

// A device's root may be a few bits off, and the root of 4 must be 2. The square of the mantissa is
// compared in integers, whose low words suffice since the difference is small.
fn roundedRoot(key: u32) -> f32 {
  let rough = sqrt(bitcast<f32>(key));
  if (!ON_DEVICE | (key < 0x800000u)) {
    return rough;
  }
  let half = ((key >> 23u) + 127u) >> 1u;
  let square = ((key & 0x7fffffu) | 0x800000u) << (24u - ((key >> 23u) & 1u));
  var root = bitcast<u32>(rough) - ((half - 1u) << 23u);
  root += u32(i32(f32(i32(square - root * root)) / f32(2u * root)));
  let excess = i32(square - root * root);
  return bitcast<f32>(((half - 1u) << 23u) + root + u32(excess > i32(root)) - u32(excess <= -i32(root)));
}

// Taylor's series, on at most 1/2.
fn arcsine(sine: f32) -> f32 {
  let x = select(sine, sqrt((1.0 - sine) / 2.0), sine > 0.5);
  var series = 1.0;
  for (var odd = 17.0; odd > 0.0; odd -= 2.0) {
    series = 1.0 + series * x * x * (odd * odd / ((odd + 1.0) * (odd + 2.0)));
  }
  return select(x * series, 1.5707963268 - 2.0 * x * series, sine > 0.5);
}

fn distanceOf(key: u32) -> f32 {
  var value = bitcast<f32>(key);
  if (curve == 1u) {
    value = roundedRoot(key);
  } else if (curve == 2u) {
    value *= 0.5;
  } else if (curve == 3u) {
    value = EARTH_DIAMETER * arcsine(min(sqrt(value) / EARTH_DIAMETER, 1.0));
  }
  return shifted(value, unitPower);
}

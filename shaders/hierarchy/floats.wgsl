// Floats above zero, taken apart by their bits: a device's own division is neither exact nor wide enough.

// In 2²³ … 2²⁴ − 1, even below the normal floats.
fn mantissaOf(bits: u32) -> u32 {
  return ((bits << (max(countLeadingZeros(bits), 8u) - 8u)) & 0x7fffffu) | 0x800000u;
}

// The floor of its logarithm to base 2.
fn exponentOf(bits: u32) -> i32 {
  return i32(max(bits >> 23u, 1u)) - 127 - i32(max(countLeadingZeros(bits), 8u) - 8u);
}

// The first 32 binary places of a fraction below 1, whose divisor is a mantissa.
fn binaryPlaces(dividend: u32, divisor: u32) -> u32 {
  var rest = dividend;
  var places = 0u;
  for (var i = 0u; i < 4u; i++) {
    let digit = (rest << 8u) / divisor;
    rest = (rest << 8u) - digit * divisor;
    places = (places << 8u) | digit;
  }
  return places;
}

// What steps know of words and of the bits of floats.

const NONE = 0xffffffffu;
const SIGN = 0x80000000u;
const LARGEST_FLOAT_BITS = 0x7f7fffffu;

// Floats order like these words.
fn sortable(bits: u32) -> u32 {
  return select(bits | SIGN, ~bits, bits > SIGN);
}

// The value times 2^exponent, exactly; zero below the normal floats, and the largest float above them.
fn shifted(value: f32, exponent: i32) -> f32 {
  let bits = bitcast<u32>(value);
  let biased = i32((bits >> 23u) & 255u);
  if (exponent == 0) {
    return value;
  }
  if ((biased == 0) | (biased + exponent <= 0)) {
    return 0.0;
  }
  return bitcast<f32>(select(bits + (u32(exponent) << 23u), (bits & SIGN) | LARGEST_FLOAT_BITS, biased + exponent > 254));
}

// Scrambles a word, one to one.
fn hashed(bits: u32) -> u32 {
  let once = (bits ^ (bits >> 16u)) * 0x7feb352du;
  let twice = (once ^ (once >> 15u)) * 0x846ca68bu;
  return twice ^ (twice >> 16u);
}

// Where a column of a point is, in blocks of eight points.
fn inBlocks(position: u32, column: u32, columns: u32) -> u32 {
  return ((position >> 3u) * columns + column) * 8u + (position & 7u);
}

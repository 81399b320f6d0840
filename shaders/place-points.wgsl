// Checks points that are already on the device, and puts them in a frame.
// include columns/words.wgsl

var<uniform> runLength: u32;
var<uniform> dims: u32;
var<uniform> count: u32;
var<uniform> isCosine: u32;
var<uniform> squares: u32;

var<storage, read> points: array<f32>; // own row
var<storage, read> runs: array<u32>; // own run
var<storage, read> flags: array<u32>; // own run
var<storage, read_write> isFinite: array<u32>; // own row
// For each column the greatest sortable word and its complement; then 1 if a row is not finite.
var<storage, read_write> extremes: array<u32>; // own row
// For each column its shift, its factor and its origin.
var<storage, read> frame: array<f32>;
var<storage, read_write> placed: array<f32>; // own row
var<storage, read_write> isZero: array<u32>; // own row

fn flagFinite(at: u32) { // step
  var flag = 1u;
  for (var i = at * dims; i < (at + 1u) * dims; i++) {
    flag &= u32((runs[i] & ~SIGN) <= LARGEST_FLOAT_BITS);
  }
  isFinite[at] = flag;
}

fn findExtremes(at: u32) { // step
  let stop = min((at + 1u) * runLength, count);
  let start = at * (2u * dims + 1u);
  var hasGap = 0u;
  for (var column = 0u; column < dims; column++) {
    var high = 0u;
    var low = 0u;
    for (var row = at * runLength; row < stop; row++) {
      let word = sortable(runs[row * dims + column]);
      high = max(high, word * flags[row]);
      low = max(low, ~word * flags[row]);
      hasGap |= 1u - flags[row];
    }
    extremes[start + 2u * column] = high;
    extremes[start + 2u * column + 1u] = low;
  }
  extremes[start + 2u * dims] = hasGap;
}

fn scaled(row: u32, column: u32) -> f32 {
  return (points[row * dims + column] - frame[3u * column]) * frame[3u * column + 1u];
}

fn placePoints(at: u32) { // step
  var largest = 1.0;
  var length = 1.0;
  if (isCosine == 1u) {
    largest = 0.0;
    for (var column = 0u; column < dims; column++) {
      largest = max(largest, abs(scaled(at, column)));
    }
    isZero[at] = u32(largest < 1e-30);
    largest = max(largest, 1e-30);
    length = 1e-30;
    for (var column = 0u; column < dims; column++) {
      length += (scaled(at, column) / largest) * (scaled(at, column) / largest);
    }
    length = sqrt(length);
  }
  for (var column = 0u; column < dims; column++) {
    var value = scaled(at, column);
    if (isCosine == 1u) {
      value = value / largest / length;
    }
    value -= frame[3u * column + 2u];
    // Equal points must have equal bits, so −0 becomes 0.
    placed[at * dims + column] = select(select(value, 0.0, value == 0.0), value * value, squares == 1u);
  }
}

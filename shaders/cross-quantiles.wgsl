// For each pair of small groups of points, the squared distance of a given rank among those across it.

struct Batch {
  dims: u32,
  pairCount: u32,
}

var<uniform> batch: Batch;
// The groups' points, row by row.
var<storage, read> coordinates: array<f32>;
// The first point of each group, then both sizes in the halves of one word, then the rank, from 1.
var<storage, read> pairs: array<vec4u>;
var<storage, read_write> quantiles: array<f32>;

fn run(invocation: u32) {
  if (invocation >= batch.pairCount) {
    return;
  }
  let pair = pairs[invocation];
  let width = pair.z >> 16u;
  let count = (pair.z & 0xffffu) * width;
  var keys: array<f32, MOST_KEYS>;
  for (var at = 0u; at < count; at++) {
    let first = (pair.x + at / width) * batch.dims;
    let second = (pair.y + at % width) * batch.dims;
    var key = 0.0;
    for (var column = 0u; column < batch.dims; column++) {
      let gap = coordinates[first + column] - coordinates[second + column];
      key += gap * gap;
    }
    keys[at] = key;
  }
  // Narrows the range that holds the answer, around a pivot taken from within it. Keys order like their bits.
  var low = 0u;
  var high = 0x7f7fffffu;
  var pivot = bitcast<u32>(keys[0]);
  while (low < high) {
    var below = 0u;
    var equal = 0u;
    var lower = pivot;
    var higher = pivot;
    for (var at = 0u; at < count; at++) {
      let key = bitcast<u32>(keys[at]);
      below += u32(key < pivot);
      equal += u32(key == pivot);
      lower = select(lower, key, (key >= low) & (key < pivot));
      higher = select(higher, key, (key <= high) & (key > pivot));
    }
    if (below >= pair.w) {
      high = pivot - 1u;
      pivot = lower;
    } else if (below + equal < pair.w) {
      low = pivot + 1u;
      pivot = higher;
    } else {
      break;
    }
  }
  quantiles[invocation] = bitcast<f32>(pivot);
}

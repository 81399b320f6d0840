// Builds the implicit k-d tree of wasm/tree.ts, level by level. There is a list of the rows for each
// column, sorted by it within every subtree. The ends of the lists are a subtree's box, the middle of one
// is its median, and splitting them stably keeps them sorted.
//
// The subtree of `leaves` leaves from leaf f is node 2f + leaves − 1.
// include ../columns/words.wgsl

var<uniform> count: u32;
var<uniform> dims: u32;
// Kernels see the points times two to this power.
var<uniform> power: i32;
var<uniform> axis: u32;
// The room for one list.
var<uniform> stride: u32;
var<uniform> leaves: u32;
// An invocation splits this many entries of a list, with a bit for each.
var<uniform> runBits: u32;
var<uniform> hasPrefixSums: u32;

var<storage, read> points: array<u32>;
var<storage, read_write> keys: array<u32>;
var<storage, read> order: array<u32>;
var<storage, read> lists: array<u32>;
var<storage, read_write> nextLists: array<u32>;
var<storage, read_write> nodes: array<u32>;
// For each subtree of the level: its axis, and the sortable coordinate and row of its right half's first.
var<storage, read_write> pivots: array<u32>;
var<storage, read_write> sides: array<u32>;
var<storage, read_write> rightCounts: array<u32>;
var<storage, read> rightsBefore: array<u32>;
var<storage, read> lowestRows: array<u32>;

fn cornerWords() -> u32 {
  return (dims / 4u + 1u) * 4u;
}

fn coordinate(row: u32, column: u32) -> f32 {
  return shifted(bitcast<f32>(points[row * dims + column]), power);
}

fn keyByAxis(at: u32) { // step
  keys[at] = sortable(points[at * dims + axis]);
}

fn startList(at: u32) { // step
  nextLists[axis * stride + at] = order[at];
}

fn describeNodes(at: u32) { // step
  let start = at * leaves * 8u;
  let stop = min(start + leaves * 8u, count);
  let low = (2u * at * leaves + leaves - 1u) * 2u * cornerWords();
  let high = low + cornerWords();
  var widest = 0.0;
  var along = 0u;
  for (var column = 0u; column < dims; column++) {
    let least = coordinate(lists[column * stride + start], column);
    let greatest = coordinate(lists[column * stride + stop - 1u], column);
    nodes[low + column] = bitcast<u32>(least);
    nodes[high + column] = bitcast<u32>(greatest);
    along = select(along, column, greatest - least > widest);
    widest = max(widest, greatest - least);
  }
  // A walk goes left first unless it lies beyond the split. Among duplicates that is where the low rows are.
  var split = LARGEST_FLOAT_BITS;
  var key = NONE;
  var row = NONE;
  let middle = start + leaves * 4u;
  if ((leaves > 1u) & (middle < stop)) {
    row = lists[along * stride + middle];
    key = sortable(points[row * dims + along]);
    split = select(split, bitcast<u32>(coordinate(row, along)), widest > 0.0);
  }
  nodes[high - 1u] = split;
  nodes[high + cornerWords() - 1u] = along;
  pivots[3u * at] = along;
  pivots[3u * at + 1u] = key;
  pivots[3u * at + 2u] = row;
}

fn markSides(at: u32) { // step
  let list = at * runBits / stride;
  let start = at * runBits % stride;
  var bits = 0u;
  if (start < count) {
    let pivot = 3u * (start / (leaves * 8u));
    let along = pivots[pivot];
    let pivotKey = pivots[pivot + 1u];
    let pivotRow = pivots[pivot + 2u];
    let size = min(runBits, count - start);
    if (list == along) {
      let offset = start % (leaves * 8u);
      let lefts = min(leaves * 4u - min(offset, leaves * 4u), size);
      bits = select((NONE << lefts) & (NONE >> (32u - size)), 0u, lefts == size);
    } else {
      for (var i = 0u; i < size; i++) {
        let row = lists[at * runBits + i];
        let key = sortable(points[row * dims + along]);
        bits |= u32((key > pivotKey) | ((key == pivotKey) & (row >= pivotRow))) << i;
      }
    }
  }
  sides[at] = bits;
  rightCounts[at] = countOneBits(bits);
}

fn splitLists(at: u32) { // step
  let start = at * runBits % stride;
  if (start >= count) {
    return;
  }
  let offset = start % (leaves * 8u);
  let firstRun = at - offset / runBits;
  var rights = 0u;
  if (hasPrefixSums == 1u) {
    rights = rightsBefore[at] - rightsBefore[firstRun];
  } else {
    for (var earlier = firstRun; earlier < at; earlier++) {
      rights += rightsBefore[earlier];
    }
  }
  var left = at * runBits - rights;
  var right = firstRun * runBits + leaves * 4u + rights;
  let bits = sides[at];
  let size = min(runBits, count - start);
  for (var i = 0u; i < size; i++) {
    let side = (bits >> i) & 1u;
    nextLists[select(left, right, side == 1u)] = lists[at * runBits + i];
    left += 1u - side;
    right += side;
  }
}

fn takeFirstList(at: u32) { // step
  keys[at] = lists[at];
}

// The lowest row goes above five bits of axis.
fn noteLowestRows(at: u32) { // step
  nodes[(at + 1u) * 2u * cornerWords() - 1u] |= lowestRows[at] << 5u;
}

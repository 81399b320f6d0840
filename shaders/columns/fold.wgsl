// Reductions, prefix sums and compaction. Each invocation takes a run of rows, so the order of every
// sum is fixed, and no workgroup waits for another.
// include join.wgsl

var<uniform> runLength: u32;
var<uniform> count: u32;
var<uniform> width: u32;
var<uniform> joinBy: u32;

var<storage, read> values: array<u32>; // own run
var<storage, read> starts: array<u32>; // own row
var<storage, read_write> folded: array<u32>; // own row
var<storage, read_write> sums: array<u32>; // own run
var<storage, read_write> total: array<u32>;
var<storage, read_write> selected: array<u32>; // paged

fn runEnd(index: u32) -> u32 {
  return min((index + 1u) * runLength, count);
}

fn foldRuns(at: u32) { // step
  let stop = runEnd(at);
  for (var i = 0u; i < width; i++) {
    var value = values[at * runLength * width + i];
    for (var row = at * runLength + 1u; row < stop; row++) {
      value = joined(joinBy, value, values[row * width + i]);
    }
    folded[at * width + i] = value;
  }
}

// The first run starts at zero, whatever `starts` holds.
fn addUpRuns(at: u32) { // step
  let stop = runEnd(at);
  var sum = select(starts[at], 0u, at == 0u);
  for (var row = at * runLength; row < stop; row++) {
    sums[row] = sum;
    sum += values[row];
  }
  if (stop == count) {
    total[0] = sum;
  }
}

fn listFlagged(at: u32) { // step
  let stop = runEnd(at);
  var place = starts[at];
  for (var row = at * runLength; row < stop; row++) {
    if (values[row] == 1u) {
      if (onPage(place)) {
        selected[place] = row;
      }
      place++;
    }
  }
}

// For runs of four rows.
fn packBytes(at: u32) { // step
  for (var word = at * width; word < (at + 1u) * width; word++) {
    var bytes = 0u;
    for (var i = 4u * word; i < min(4u * word + 4u, count * width); i++) {
      bytes |= values[i] << (8u * (i & 3u));
    }
    folded[word] = bytes;
  }
}

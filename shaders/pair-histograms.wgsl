// For one slice of the pairs within one group of points: the weights of those at a distance below 1,
// summed by bin. The host adds up a group's slices.

struct Batch {
  dims: u32,
  groupCount: u32,
  groupSize: u32,
  slicesEach: u32,
  slicePairs: u32,
  binCount: u32,
  cellCount: u32,
}

var<uniform> batch: Batch;
// The groups' points, row by row.
var<storage, read> coordinates: array<f32>;
var<storage, read> weights: array<f32>;
// Zeros, a row of bins for each invocation.
var<storage, read_write> sums: array<f32>;

fn run(invocation: u32) {
  let group = invocation / batch.slicesEach;
  if (group >= batch.groupCount) {
    return;
  }
  let size = batch.groupSize;
  let firstPair = (invocation % batch.slicesEach) * batch.slicePairs;
  let endPair = min(firstPair + batch.slicePairs, size * (size - 1u) / 2u);
  // Around a ring, each point pairs with the next, then each with the second next, and so on.
  var point = firstPair % size;
  var offset = firstPair / size + 1u;
  for (var pair = firstPair; pair < endPair; pair++) {
    let other = point + offset - select(0u, size, point + offset >= size);
    let first = (group * size + point) * batch.dims;
    let second = (group * size + other) * batch.dims;
    var squares = 0.0;
    for (var column = 0u; column < batch.dims; column++) {
      let gap = coordinates[first + column] - coordinates[second + column];
      squares += gap * gap;
    }
    if (squares < 1.0) {
      let counts = vec2u(batch.binCount, batch.cellCount);
      let at = min(vec2u(sqrt(squares) * vec2f(counts)), counts - 1u);
      sums[invocation * batch.binCount + at.x] += weights[at.y];
    }
    point++;
    offset += u32(point == size);
    point = select(point, 0u, point == size);
  }
}

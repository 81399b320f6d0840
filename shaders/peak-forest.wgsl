// Links each point to its nearest denser one. `ranks`, `parents` and `deltas` are in row order.
// include columns/distances.wgsl
// include columns/keys.wgsl

var<uniform> width: u32;

var<storage, read> pairs: array<u32>; // own row
var<storage, read> blocks: array<f32>; // own row
var<storage, read> rows: array<u32>;
var<storage, read> askers: array<u32>; // own row
var<storage, read> ranks: array<u32>;
var<storage, read> order: array<u32>;
var<storage, read_write> parents: array<u32>;
var<storage, read_write> deltas: array<f32>;
var<storage, read_write> words: array<u32>; // own row
var<storage, read_write> rootPlace: array<f32>;
var<storage, read> farthestKey: array<u32>;
var<storage, read> greatestDelta: array<f32>;

// A local peak has no denser neighbour, and gets no parent.
fn linkToListed(at: u32) { // step
  let row = rows[at];
  let own = ranks[row];
  var entry = at * width;
  while (entry < (at + 1u) * width && (pairs[2u * entry] == NONE || ranks[pairs[2u * entry]] >= own)) {
    entry++;
  }
  parents[row] = NONE;
  if (entry < (at + 1u) * width) {
    parents[row] = pairs[2u * entry];
    deltas[row] = distanceOf(pairs[2u * entry + 1u]);
  }
}

fn flagPeaks(at: u32) { // step
  words[at] = u32(parents[rows[at]] == NONE);
}

fn linkToFound(at: u32) { // step
  if (askers[at] != NONE) {
    let row = rows[askers[at]];
    parents[row] = pairs[2u * at];
    deltas[row] = distanceOf(select(pairs[2u * at + 1u], 0u, pairs[2u * at] == NONE));
  }
}

fn findRootPlace(at: u32) { // step
  if (rows[at] == order[0]) {
    for (var column = 0u; column < width; column++) {
      rootPlace[column] = blocks[inBlocks(at, column, width)];
    }
  }
}

fn measureFromRoot(at: u32) { // step
  var key = 0.0;
  for (var column = 0u; column < width; column++) {
    key = foldGap(key, blocks[inBlocks(at, column, width)] - rootPlace[column]);
  }
  words[at] = bitcast<u32>(key);
}

// Rounding could leave the farthest distance a hair below another delta.
fn setRootDelta(at: u32) { // step
  deltas[order[at]] = max(distanceOf(farthestKey[0]), greatestDelta[0]);
}

// From a decision graph to its best centres, their clusters and the halo. All but `across` is in row order.
// include columns/words.wgsl

var<uniform> minDensity: f32;
var<uniform> minDelta: f32;

var<storage, read> density: array<f32>;
var<storage, read> delta: array<f32>;
var<storage, read> parent: array<u32>;
var<storage, read> centers: array<u32>;
var<storage, read> rows: array<u32>;
var<storage, read> labels: array<u32>;
var<storage, read> across: array<u32>;
var<storage, read_write> borders: array<atomic<u32>>;
var<storage, read_write> words: array<u32>;

fn mantissaOf(bits: u32) -> f32 {
  return bitcast<f32>((bits & 0x7fffffu) | 0x3f800000u);
}

// The better a centre, the lower its key: the root's is zero, and that of a point that cannot be one is NONE.
// The rest go by density × delta, as a float whose exponent has room for any product.
fn keyByScore(at: u32) { // step
  let one = bitcast<u32>(density[at]);
  let other = bitcast<u32>(delta[at]);
  let product = bitcast<u32>(mantissaOf(one) * mantissaOf(other)) - 0x3f800000u;
  let score = select((one & 0x7f800000u) + (other & 0x7f800000u) + product + 1u, 1u, one == 0u);
  let isCandidate = (other != 0u) & (density[at] >= minDensity) & (delta[at] >= minDelta);
  words[at] = select(select(NONE, ~score, isCandidate), 0u, parent[at] == NONE);
}

fn linkToParent(at: u32) { // step
  words[at] = select(parent[at], at, parent[at] == NONE);
}

fn cutAtCenters(at: u32) { // step
  words[centers[at]] = centers[at];
}

fn raiseDensity(at: u32) { // step
  words[at] = bitcast<u32>(density[rows[at]]) + 1u;
}

fn findBorders(at: u32) { // step
  if (across[at] != 0u) {
    let mean = density[rows[at]] / 2.0 + bitcast<f32>(across[at] - 1u) / 2.0;
    atomicMax(&borders[labels[rows[at]]], bitcast<u32>(mean));
  }
}

fn flagHalo(at: u32) { // step
  words[at] = u32(bitcast<u32>(density[at]) < atomicLoad(&borders[labels[at]]));
}

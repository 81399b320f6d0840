// Numbers clusters by their size, and makes noise of those that are too small or too large.
// include columns/words.wgsl

var<uniform> leastSize: u32;
var<uniform> greatestSize: u32;

var<storage, read> sizes: array<u32>; // own row
var<storage, read_write> keys: array<u32>; // own row
var<storage, read_write> fits: array<u32>; // own row
var<storage, read> fitting: array<u32>;
var<storage, read> ranks: array<u32>;
var<storage, read> labels: array<u32>; // own row
var<storage, read_write> ranked: array<u32>; // own row

fn keyBySize(at: u32) { // step
  fits[at] = u32((sizes[at] >= leastSize) & (sizes[at] <= greatestSize));
  keys[at] = select(NONE, ~sizes[at], fits[at] == 1u);
}

fn labelByRank(at: u32) { // step
  ranked[at] = select(NONE, ranks[labels[at]], fitting[labels[at]] == 1u);
}

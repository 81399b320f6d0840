// Each point's place in the clusters that were selected from a condensed tree. Distances are the bits of floats.
// include ../columns/words.wgsl
// include floats.wgsl

// The farthest exit that the cluster of all points keeps.
var<uniform> rootReach: u32;

var<storage, read> lastClusters: array<u32>; // own row
var<storage, read> exits: array<u32>; // own row
// For each cluster: the selected one that it lies in, and the distance at which it ends.
var<storage, read> owners: array<u32>;
var<storage, read> densest: array<u32>;
var<storage, read_write> groups: array<u32>; // own row
var<storage, read> labels: array<u32>; // own row
var<storage, read_write> selected: array<atomic<u32>>;
var<storage, read_write> probabilities: array<f32>; // own row

fn findOwners(at: u32) { // step
  let owner = owners[lastClusters[at]];
  groups[at] = select(owner, NONE, (owner == 0u) & (exits[at] > rootReach));
}

fn listSelected(at: u32) { // step
  if (groups[at] != NONE && atomicLoad(&selected[labels[at]]) != groups[at]) {
    atomicStore(&selected[labels[at]], groups[at]);
  }
}

// Rounded to the nearest: the last bit stands for the places that were not found.
fn ratioOf(dividend: u32, divisor: u32) -> f32 {
  let above = mantissaOf(dividend);
  let below = mantissaOf(divisor);
  let whole = u32(above >= below);
  let digits = (whole << 30u) | (binaryPlaces(above - whole * below, below) >> 2u) | 1u;
  return shifted(f32(i32(digits)), exponentOf(dividend) - exponentOf(divisor) - 30);
}

fn weighMemberships(at: u32) { // step
  let group = groups[at];
  probabilities[at] = select(1.0, 0.0, group == NONE);
  if (group != NONE && exits[at] > densest[group]) {
    probabilities[at] = ratioOf(densest[group], exits[at]);
  }
}

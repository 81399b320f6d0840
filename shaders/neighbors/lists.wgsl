// Steps on lists of neighbours, which are pairs of a row and a key.
// include ../columns/distances.wgsl

var<uniform> width: u32;

var<storage, read> pairs: array<u32>; // own row
var<storage, read> owners: array<u32>; // own row
var<storage, read_write> indices: array<u32>; // paged
var<storage, read_write> distances: array<f32>; // paged

fn unpackLists(at: u32) { // step
  let owner = owners[at];
  if (onPage(owner)) {
    for (var i = 0u; i < width; i++) {
      indices[owner * width + i] = pairs[2u * (at * width + i)];
      distances[owner * width + i] = distanceOf(pairs[2u * (at * width + i) + 1u]);
    }
  }
}

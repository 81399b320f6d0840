// Filling, gathering and scattering.
// include words.wgsl

var<uniform> width: u32;
var<uniform> word: u32;

var<storage, read> indices: array<u32>; // own row
var<storage, read> rows: array<u32>; // own row
var<storage, read> source: array<u32>; // paged
var<storage, read_write> result: array<u32>; // own row
var<storage, read_write> scattered: array<u32>; // paged

fn fillRows(at: u32) { // step
  result[at] = word;
}

fn numberRows(at: u32) { // step
  result[at] = at;
}

fn gatherRows(at: u32) { // step
  let index = indices[at];
  if (index == NONE) {
    for (var i = 0u; i < width; i++) {
      result[at * width + i] = word;
    }
  } else if (onPage(index)) {
    for (var i = 0u; i < width; i++) {
      result[at * width + i] = source[index * width + i];
    }
  }
}

fn scatterRows(at: u32) { // step
  let index = indices[at];
  if ((index != NONE) & onPage(index)) {
    for (var i = 0u; i < width; i++) {
      scattered[index * width + i] = rows[at * width + i];
    }
  }
}

fn scatterPlaces(at: u32) { // step
  if (onPage(indices[at])) {
    scattered[indices[at]] = at;
  }
}

// Scales points by a power of two, and pads them with zeros.
// include ../columns/words.wgsl

var<uniform> dims: u32;
var<uniform> width: u32;
var<uniform> power: i32;

var<storage, read> points: array<f32>; // own row
var<storage, read_write> padded: array<f32>; // own row

fn padRows(at: u32) { // step
  for (var i = 0u; i < width; i++) {
    padded[at * width + i] = select(0.0, shifted(points[at * dims + min(i, dims - 1u)], power), i < dims);
  }
}

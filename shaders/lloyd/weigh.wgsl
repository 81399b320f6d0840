// The points' weights, and the weighted moments of their columns.
// include ../columns/words.wgsl

var<uniform> runLength: u32;
var<uniform> count: u32;
var<uniform> dims: u32;

var<storage, read_write> padded: array<f32>; // own row
var<storage, read> blocks: array<f32>; // own run
var<storage, read> weights: array<f32>; // own run
var<storage, read> sums: array<f32>;
// A number for each column, and then the mass.
var<storage, read_write> moments: array<f32>; // own row

fn clearPadding(at: u32) { // step
  if (at >= count) {
    padded[at] = 0.0;
  }
}

fn sumMoment(index: u32, column: u32, about: f32, squares: bool) {
  var sum = 0.0;
  var mass = 0.0;
  for (var row = index * runLength; row < min((index + 1u) * runLength, count); row++) {
    let gap = blocks[inBlocks(row, column, dims)] - about;
    let weight = weights[row];
    sum += weight * select(gap, gap * gap, squares);
    mass += weight;
  }
  moments[index * (dims + 1u) + column] = sum;
  moments[index * (dims + 1u) + dims] = mass;
}

fn sumWeightedColumns(at: u32) { // step
  for (var column = 0u; column < dims; column++) {
    sumMoment(at, column, 0.0, false);
  }
}

fn sumWeightedSquares(at: u32) { // step
  for (var column = 0u; column < dims; column++) {
    sumMoment(at, column, sums[column] / sums[dims], true);
  }
}

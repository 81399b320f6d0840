// Puts points in blocks of eight, column by column, with zeros for padding.
// include ../columns/words.wgsl

var<uniform> count: u32;
var<uniform> dims: u32;
var<uniform> power: i32;
var<uniform> isInBlocks: u32;

var<storage, read> picks: array<u32>; // own row
var<storage, read> points: array<f32>; // paged
var<storage, read_write> blocks: array<f32>; // own row

fn placeInBlocks(at: u32) { // step
  let pick = select(NONE, picks[at], at < count);
  if ((pick != NONE) & !onPage(pick)) {
    return;
  }
  for (var column = 0u; column < dims; column++) {
    var value = 0.0;
    if (pick != NONE) {
      value = points[select(pick * dims + column, inBlocks(pick, column, dims), isInBlocks == 1u)];
    }
    blocks[inBlocks(at, column, dims)] = shifted(value, power);
  }
}

// Writes one box. It sums offsets from its first point, which keep their digits where coordinates would not.

var<storage, read> blocks: array<vec4f>;
var<storage, read> weights: array<vec4f>;
var<storage, read_write> boxes: array<f32>;

fn run(box: u32) {
  if (box >= boxCount()) {
    return;
  }
  let first = box * batch.boxBlocks;
  let end = min(first + batch.boxBlocks, batch.blockCount);
  let at = 4u * boxAt(box);
  let row = 4u * quadCount();
  for (var column = 0u; column < batch.dims; column++) {
    let anchor = vec4f(blocks[2u * (first * batch.dims + column)].x);
    var low = anchor;
    var high = anchor;
    var sums = vec4f();
    var masses = vec4f();
    for (var half = 2u * first; half < 2u * end; half++) {
      let values = select(anchor, blocks[2u * (half / 2u * batch.dims + column) + half % 2u], arePoints(half));
      let weight = weights[half];
      low = min(low, values);
      high = max(high, values);
      sums += weight * (values - anchor);
      masses += weight;
    }
    let mass = dot(masses, vec4f(1.0));
    boxes[at + column] = min(min(low.x, low.y), min(low.z, low.w));
    boxes[at + row + column] = max(max(high.x, high.y), max(high.z, high.w));
    boxes[at + 2u * row + column] = anchor.x + dot(sums, vec4f(1.0)) / select(1.0, mass, mass > 0.0);
    boxes[at + 3u * row] = mass;
  }
  boxes[at + 2u * row + batch.dims] = 1.0;
}

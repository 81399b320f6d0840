// Sums one quad of columns over one segment of the points, by label. Each invocation has a table of
// its own, so the order is fixed. It sums offsets from the centres, which keep their digits where
// coordinates would not, and the weights in the lane after the last column.

var<storage, read> blocks: array<vec4f>;
var<storage, read> weights: array<vec4f>;
var<storage, read> centers: array<vec4f>;
var<storage, read> labels: array<vec4u>;
var<storage, read> boxes: array<vec4f>;
var<storage, read> lists: array<u32>;
var<storage, read_write> partials: array<vec4f>;

fn run(invocation: u32) {
  let quads = quadCount();
  let quad = invocation % quads;
  let table = invocation / quads;
  let member = table / batch.segmentCount;
  if (member >= batch.runCount || runs[member].phase != RUNNING) {
    return;
  }
  let firstColumn = runs[member].firstColumn;
  let firstCenter = member * batch.capacity * quads + quad;
  let firstSum = table * batch.capacity * quads + quad;
  let first = table % batch.segmentCount * batch.segmentBlocks;
  let end = min(first + batch.segmentBlocks, batch.blockCount);
  for (var block = first; block < end; block += batch.boxBlocks) {
    let list = listOf(member, block) * batch.listWords;
    // A box that has one centre counts as one point.
    if (BOXES == 1u && lists[list] == 1u) {
      let box = boxAt(block / batch.boxBlocks);
      let owner = lists[list + 1u] * quads;
      let offset = boxes[box + 2u * quads + quad] - centers[firstCenter + owner];
      partials[firstSum + owner] += boxes[box + 3u * quads].x * offset;
      continue;
    }
    for (var half = 2u * block; half < 2u * min(block + batch.boxBlocks, end); half++) {
      var columns: mat4x4f;
      for (var lane = 0u; lane < 4u; lane++) { // unroll
        let column = 4u * quad + lane;
        columns[lane] = vec4f(f32(column == batch.dims));
        if (column < batch.dims) {
          columns[lane] = blocks[2u * (half / 2u * batch.stride + firstColumn + column) + half % 2u];
        }
      }
      let points = transpose(columns);
      let label = labels[2u * member * batch.blockCount + half] * quads;
      let weight = weights[half];
      for (var i = 0u; i < 4u; i++) { // unroll
        partials[firstSum + label[i]] += weight[i] * (points[i] - centers[firstCenter + label[i]]);
      }
    }
  }
}

// Sums one quad of columns over one segment of the points, by label. Each invocation has a table of
// its own, so the order is fixed. It sums offsets from the centres, which keep their digits where
// coordinates would not, and the weights in the lane after the last column.

var<storage, read> blocks: array<vec4f>;
var<storage, read> weights: array<vec4f>;
var<storage, read> centers: array<vec4f>;
var<storage, read> labels: array<vec4u>;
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
  let first = table % batch.segmentCount * batch.segmentBlocks;
  let end = min(first + batch.segmentBlocks, batch.blockCount);
  for (var half = 2u * first; half < 2u * end; half++) {
    var columns: mat4x4f;
    for (var lane = 0u; lane < 4u; lane++) { // unroll
      let column = 4u * quad + lane;
      columns[lane] = vec4f(f32(column == batch.dims));
      if (column < batch.dims) {
        columns[lane] = blocks[2u * (half / 2u * batch.stride + firstColumn + column) + half % 2u];
      }
    }
    let points = transpose(columns);
    let label = labels[2u * member * batch.blockCount + half];
    let weight = weights[half];
    for (var i = 0u; i < 4u; i++) { // unroll
      let offset = points[i] - centers[(member * batch.capacity + label[i]) * quads + quad];
      partials[(table * batch.capacity + label[i]) * quads + quad] += weight[i] * offset;
    }
  }
}

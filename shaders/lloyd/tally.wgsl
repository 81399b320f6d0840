// Sums up one segment for a run that is done. In the segment's table, a centre's row gets a one in lane 1 for a
// point of no weight, and in lane 2 for any other. Lane 0 of the first row gets the weighted squared errors.

var<storage, read> blocks: array<vec4f>;
var<storage, read> weights: array<vec4f>;
var<storage, read> centers: array<f32>;
var<storage, read> labels: array<vec4u>;
var<storage, read_write> partials: array<f32>;

fn run(invocation: u32) {
  let table = batch.first + invocation;
  let member = table / batch.segmentCount;
  if (table >= batch.end || runs[member].phase != DONE) {
    return;
  }
  let row = 4u * quadCount();
  let firstColumn = runs[member].firstColumn;
  let firstSum = table * batch.capacity * row;
  let first = table % batch.segmentCount * batch.segmentBlocks;
  let end = min(first + batch.segmentBlocks, batch.blockCount);
  var total = vec4f();
  for (var block = first; block < end; block += batch.boxBlocks) {
    var bundle = vec4f();
    for (var half = 2u * block; half < 2u * min(block + batch.boxBlocks, end); half++) {
      let label = labels[2u * member * batch.blockCount + half] * row;
      let own = label + member * batch.capacity * row;
      var errors = vec4f();
      for (var column = 0u; column < batch.dims; column++) {
        let at = own + column;
        let places = vec4f(centers[at.x], centers[at.y], centers[at.z], centers[at.w]);
        let gaps = blocks[2u * (half / 2u * batch.stride + firstColumn + column) + half % 2u] - places;
        errors += gaps * gaps;
      }
      let weight = weights[half];
      bundle += weight * errors;
      let isPoint = arePoints(half);
      for (var i = 0u; i < 4u; i++) { // unroll
        if (isPoint[i]) {
          partials[firstSum + label[i] + select(1u, 2u, weight[i] > 0.0)] = 1.0;
        }
      }
    }
    total += bundle;
  }
  partials[firstSum] = dot(total, vec4f(1.0));
}

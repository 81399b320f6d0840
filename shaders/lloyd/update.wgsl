// Moves one centre to the mean of its points, and from there onto the sphere if there is one.

var<storage, read> totals: array<f32>;
var<storage, read> middle: array<f32>;
var<storage, read_write> centers: array<f32>;
var<storage, read_write> cells: array<Cell>;

fn run(invocation: u32) {
  let member = invocation / batch.capacity;
  if (member >= batch.runCount || runs[member].phase != RUNNING) {
    return;
  }
  let row = 4u * invocation * quadCount();
  let mass = totals[row + batch.dims];
  cells[invocation] = Cell(mass, 0.0);
  if (mass == 0.0) {
    return;
  }
  var stretch = 0.0;
  if (batch.radius > 0.0) {
    var squares = 0.0;
    for (var column = 0u; column < batch.dims; column++) {
      let spoke = centers[row + column] + totals[row + column] / mass - middle[column];
      squares += spoke * spoke;
    }
    // Points that cancel out give no direction.
    if (squares < 1e-12 * batch.radius * batch.radius) {
      return;
    }
    stretch = batch.radius / sqrt(squares) - 1.0;
  }
  var shift = 0.0;
  for (var column = 0u; column < batch.dims; column++) {
    let before = centers[row + column];
    let mean = before + totals[row + column] / mass;
    let after = mean + stretch * (mean - middle[column]);
    centers[row + column] = after;
    shift += (after - before) * (after - before);
  }
  cells[invocation].shift = shift;
}

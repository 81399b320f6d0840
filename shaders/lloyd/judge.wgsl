// Ends an iteration of one run, and decides whether it goes on.

var<storage, read> cells: array<Cell>;
// Each column's sum of squares about its mean, and then the mass.
var<storage, read> spread: array<f32>;

fn isWithinTolerance(member: u32, shift: f32) -> bool {
  if (batch.relative == 0u) {
    return shift < runs[member].tolerance;
  }
  var squares = 0.0;
  for (var column = 0u; column < batch.dims; column++) {
    squares += spread[runs[member].firstColumn + column];
  }
  return shift < runs[member].tolerance * (squares / spread[batch.stride] / f32(batch.dims));
}

fn run(member: u32) {
  if (member >= batch.runCount) {
    return;
  }
  if (runs[member].phase != RUNNING) {
    runs[member].phase = DONE;
    return;
  }
  var shift = 0.0;
  var empty = false;
  for (var center = 0u; center < runs[member].k; center++) {
    let cell = cells[member * batch.capacity + center];
    shift += cell.shift;
    empty = empty || cell.mass == 0.0;
  }
  runs[member].iterations++;
  let settled = atomicExchange(&runs[member].moved, 0u) == 0u || isWithinTolerance(member, shift);
  if (empty && batch.stopWhenEmpty == 1u) {
    runs[member].phase = DONE;
  } else if (settled || runs[member].iterations == runs[member].maxIterations) {
    runs[member].phase = LAST;
  }
}

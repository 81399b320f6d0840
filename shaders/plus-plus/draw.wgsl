// Draws one candidate, with odds of weight times key, if it falls in the chunk in hand. Where
// rounding leaves the goal just out of reach, the last point that has odds is taken.

var<storage, read> blocks: array<f32>;
var<storage, read> weights: array<f32>;
var<storage, read> nearest: array<f32>;
var<storage, read> costs: array<f32>;
var<storage, read> draws: array<f32>;
var<storage, read_write> rows: array<u32>;
var<storage, read_write> candidates: array<f32>;

fn run(invocation: u32) {
  let member = invocation / turn.trials;
  if (finished(member)) {
    return;
  }
  let trial = invocation % turn.trials;
  let winner = runs[member].winner;
  let goal = draws[(member * turn.capacity + turn.number) * turn.trials + trial] * runs[member].cost;
  let odds = 4u * (member * trialQuads() + winner / 4u) * turn.allSegments + winner % 4u;
  var chosen = 0u;
  var rest = goal;
  var before = 0.0;
  for (var segment = 0u; segment < turn.allSegments && before <= goal; segment++) {
    let cost = costs[odds + 4u * segment];
    if (cost > 0.0) {
      chosen = segment;
      rest = goal - before;
      before += cost;
    }
  }
  if (chosen - turn.firstSegment >= turn.segmentCount) {
    return;
  }
  let first = (chosen - turn.firstSegment) * turn.segmentBlocks;
  let end = 8u * min(first + turn.segmentBlocks, turn.blockCount);
  var drawn = 8u * first;
  for (var position = drawn; position < end && rest >= 0.0; position++) {
    let cost = weights[position] * nearest[8u * member * turn.blockCount + position];
    drawn = select(drawn, position, cost > 0.0);
    rest -= cost;
  }
  rows[invocation] = turn.start + drawn;
  let point = 8u * (drawn / 8u * turn.stride + runs[member].firstColumn) + drawn % 8u;
  let candidate = 4u * (member * trialQuads() + trial / 4u) * turn.dims + trial % 4u;
  for (var column = 0u; column < turn.dims; column++) {
    candidates[candidate + 4u * column] = blocks[point + 8u * column];
  }
}

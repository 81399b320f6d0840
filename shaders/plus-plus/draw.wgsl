// Draws one candidate, with odds of weight times key, if it falls in the chunk in hand. Where
// rounding leaves the goal just out of reach, the last point that has odds is taken. Before the first
// seed, the candidate's row is given.

var<storage, read> blocks: array<f32>;
var<storage, read> weights: array<f32>;
var<storage, read> nearest: array<f32>;
var<storage, read> costs: array<f32>;
var<storage, read> draws: array<f32>;
var<storage, read_write> rows: array<u32>;
var<storage, read_write> candidates: array<f32>;

// Where a goal falls among some costs, and how far into that one.
struct Landing {
  at: u32,
  rest: f32,
}

fn land(odds: u32, first: u32, end: u32, goal: f32) -> Landing {
  var landing = Landing(first, goal);
  var before = 0.0;
  for (var at = first; at < end && before <= goal; at++) {
    let cost = costs[odds + 4u * at];
    if (cost > 0.0) {
      landing = Landing(at, goal - before);
      before += cost;
    }
  }
  return landing;
}

// The position in this chunk; one past its end if the draw falls in another.
fn drawPosition(member: u32, trial: u32) -> u32 {
  let winner = runs[member].winner;
  let goal = draws[(member * turn.capacity + turn.number) * turn.trials + trial] * runs[member].cost;
  let odds = 4u * costsAt(member * trialQuads() + winner / 4u) + winner % 4u;
  let stripe = land(odds + 4u * turn.allSegments, 0u, WORKGROUP_SIZE, goal);
  let stripeEnd = min((stripe.at + 1u) * stripeLength(), turn.allSegments);
  let segment = land(odds, stripe.at * stripeLength(), stripeEnd, stripe.rest);
  if (segment.at - turn.firstSegment >= turn.segmentCount) {
    return 8u * turn.blockCount;
  }
  let first = (segment.at - turn.firstSegment) * turn.segmentBlocks;
  let end = 8u * min(first + turn.segmentBlocks, turn.blockCount);
  var rest = segment.rest;
  var drawn = 8u * first;
  for (var position = drawn; position < end && rest >= 0.0; position++) {
    let cost = weights[position] * nearest[8u * member * turn.blockCount + position];
    drawn = select(drawn, position, cost > 0.0);
    rest -= cost;
  }
  return drawn;
}

fn run(invocation: u32) {
  let member = invocation / turn.trials;
  if (finished(member)) {
    return;
  }
  let trial = invocation % turn.trials;
  var drawn = rows[invocation] - turn.start;
  if (runs[member].found > 0u) {
    drawn = drawPosition(member, trial);
  }
  if (drawn >= 8u * turn.blockCount) {
    return;
  }
  rows[invocation] = turn.start + drawn;
  let point = 8u * (drawn / 8u * turn.stride + runs[member].firstColumn) + drawn % 8u;
  for (var column = 0u; column < turn.dims; column++) {
    candidates[candidateAt(member, trial) + 4u * column] = blocks[point + 8u * column];
  }
}

// A workgroup makes a seed of the candidate that leaves the least cost, for one run.

var<storage, read> rows: array<u32>;
var<storage, read> candidates: array<f32>;
var<storage, read_write> costs: array<vec4f>;
var<storage, read_write> seeds: array<u32>;
var<storage, read_write> places: array<f32>;

fn sumCosts(first: u32, end: u32) -> vec4f {
  var cost = vec4f();
  for (var at = first; at < end; at++) {
    cost += costs[at];
  }
  return cost;
}

fn run(invocation: u32) {
  let member = invocation / WORKGROUP_SIZE;
  let stripe = invocation % WORKGROUP_SIZE;
  let goesOn = !finished(member);
  for (var quad = 0u; goesOn && quad < trialQuads(); quad++) {
    let row = costsAt(member * trialQuads() + quad);
    let end = min((stripe + 1u) * stripeLength(), turn.allSegments);
    costs[row + turn.allSegments + stripe] = sumCosts(row + stripe * stripeLength(), row + end);
  }
  storageBarrier();
  if (!goesOn || stripe > 0u) {
    return;
  }
  var winner = 0u;
  var least = 3.4028234e38;
  for (var quad = 0u; quad < trialQuads(); quad++) {
    let stripes = costsAt(member * trialQuads() + quad) + turn.allSegments;
    let cost = sumCosts(stripes, stripes + WORKGROUP_SIZE);
    for (var lane = 0u; lane < 4u; lane++) { // unroll
      if (4u * quad + lane < turn.trials && cost[lane] < least) {
        winner = 4u * quad + lane;
        least = cost[lane];
      }
    }
  }
  let seed = member * turn.capacity + turn.number;
  seeds[seed] = rows[member * turn.trials + winner];
  for (var column = 0u; column < turn.dims; column++) {
    places[seed * turn.dims + column] = candidates[candidateAt(member, winner) + 4u * column];
  }
  let found = turn.number + 1u;
  runs[member] = Run(select(runs[member].k, found, least == 0.0), runs[member].firstColumn, found, winner, least);
}

// Makes a seed of the candidate that leaves the least cost, for one run.

var<storage, read> costs: array<vec4f>;
var<storage, read> rows: array<u32>;
var<storage, read_write> seeds: array<u32>;

fn run(member: u32) {
  if (finished(member)) {
    return;
  }
  var winner = 0u;
  var least = 3.4028234e38;
  for (var quad = 0u; quad < trialQuads(); quad++) {
    var cost = vec4f();
    for (var segment = 0u; segment < turn.allSegments; segment++) {
      cost += costs[(member * trialQuads() + quad) * turn.allSegments + segment];
    }
    for (var lane = 0u; lane < 4u; lane++) { // unroll
      if (4u * quad + lane < turn.trials && cost[lane] < least) {
        winner = 4u * quad + lane;
        least = cost[lane];
      }
    }
  }
  seeds[member * turn.capacity + turn.number] = rows[member * turn.trials + winner];
  let found = turn.number + 1u;
  runs[member] = Run(select(runs[member].k, found, least == 0.0), runs[member].firstColumn, found, winner, least);
}

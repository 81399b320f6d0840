// The cost that each of four candidates would leave in one segment; or, with `keep`, the segment's
// keys to their nearest seeds once the winner is one.

var<storage, read> blocks: array<vec4f>;
var<storage, read> weights: array<vec4f>;
var<storage, read> candidates: array<vec4f>;
var<storage, read_write> nearest: array<vec4f>;
var<storage, read_write> costs: array<vec4f>;

fn run(invocation: u32) {
  let slot = turn.first + invocation;
  let keep = turn.keep == 1u;
  let quads = select(trialQuads(), 1u, keep);
  let member = slot / quads / turn.segmentCount;
  if (slot >= turn.end || finished(member)) {
    return;
  }
  let segment = slot / quads % turn.segmentCount;
  let winner = runs[member].winner;
  let firstColumn = runs[member].firstColumn;
  let quad = member * trialQuads() + select(slot % quads, winner / 4u, keep);
  var cost = vec4f();
  let first = segment * turn.segmentBlocks;
  for (var block = first; block < min(first + turn.segmentBlocks, turn.blockCount); block++) {
    var keys: array<mat4x4f, 2>;
    for (var column = 0u; column < turn.dims; column++) {
      let candidate = candidates[quad * turn.dims + column];
      for (var side = 0u; side < 2u; side++) { // unroll
        let values = blocks[2u * (block * turn.stride + firstColumn + column) + side];
        for (var trial = 0u; trial < 4u; trial++) { // unroll
          keys[side][trial] += (values - candidate[trial]) * (values - candidate[trial]);
        }
      }
    }
    for (var side = 0u; side < 2u; side++) { // unroll
      let at = 2u * (member * turn.blockCount + block) + side;
      let before = select(nearest[at], vec4f(3.4028234e38), turn.number == 0u);
      if (keep) {
        nearest[at] = min(before, keys[side] * vec4f(vec4u(0u, 1u, 2u, 3u) == vec4u(winner % 4u)));
      } else {
        let weight = weights[2u * block + side];
        for (var trial = 0u; trial < 4u; trial++) { // unroll
          cost[trial] += dot(weight, min(before, keys[side][trial]));
        }
      }
    }
  }
  if (!keep) {
    costs[costsAt(quad) + turn.firstSegment + segment] = cost;
  }
}

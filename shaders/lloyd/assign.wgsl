// Labels a block of eight points for one run, against TILE centres at a time in registers: all of the
// run's, or with BOXES those on the block's list.

var<storage, read> blocks: array<vec4f>;
var<storage, read> weights: array<vec4f>;
var<storage, read> centers: array<vec4f>;
var<storage, read> cells: array<Cell>;
var<storage, read> lists: array<u32>;
var<storage, read_write> labels: array<vec4u>;

// Hartigan's cost: what the sum of squares gains if a point joins the cell, or loses if it leaves.
fn cost(keys: vec4f, own: vec4<bool>, size: f32, last: bool) -> vec4f {
  if (size == 0.0) {
    return vec4f(FAR);
  }
  let stay = select(0.0, size / max(size - 1.0, 1.0), size > 1.0);
  return select(keys * select(vec4f(size / (size + 1.0)), vec4f(stay), own), keys, last);
}

fn run(invocation: u32) {
  let slot = batch.first + invocation;
  let member = slot / batch.blockCount;
  if (slot >= batch.end || runs[member].phase == DONE) {
    return;
  }
  let k = runs[member].k;
  let block = 2u * (slot % batch.blockCount * batch.stride + runs[member].firstColumn);
  let firstCenter = member * batch.capacity;
  let before = array(labels[2u * slot], labels[2u * slot + 1u]);
  let weighed = HARTIGAN == 1u && runs[member].iterations > 0u;
  let last = runs[member].phase == LAST;
  var least = array(vec4f(FAR), vec4f(FAR));
  var nearest: array<vec4u, 2>;
  var columns: array<array<vec4f, 2>, 4>;

  let list = listOf(member, slot % batch.blockCount) * batch.listWords;
  var count = k;
  if (BOXES == 1u) {
    count = lists[list];
    if (count == 1u) {
      let owner = vec4u(lists[list + 1u]);
      nearest = array(owner, owner);
      count = 0u;
    }
  }

  for (var first = 0u; first < count; first += TILE) {
    var chosen: array<u32, TILE>;
    for (var i = 0u; i < TILE; i++) { // unroll
      // Past the end the last centre is met again, and cannot beat itself.
      chosen[i] = min(first + i, count - 1u);
      if (BOXES == 1u && count < k) {
        chosen[i] = lists[list + 1u + chosen[i]];
      }
    }
    var left: array<vec4f, TILE>;
    var right: array<vec4f, TILE>;
    for (var quad = 0u; 4u * quad < batch.dims; quad++) {
      var tile: array<vec4f, TILE>;
      for (var i = 0u; i < TILE; i++) { // unroll
        tile[i] = centers[(firstCenter + chosen[i]) * quadCount() + quad];
      }
      for (var lane = 0u; lane < 4u; lane++) { // unroll
        if (4u * quad + lane < batch.dims) {
          // Up to four columns stay in registers from tile to tile.
          if (first == 0u || batch.dims > 4u) {
            let at = block + 2u * (4u * quad + lane);
            columns[lane] = array(blocks[at], blocks[at + 1u]);
          }
          let values = columns[lane];
          for (var i = 0u; i < TILE; i++) { // unroll
            let gaps = array(values[0] - tile[i][lane], values[1] - tile[i][lane]);
            left[i] += gaps[0] * gaps[0];
            right[i] += gaps[1] * gaps[1];
          }
        }
      }
    }
    for (var i = 0u; i < TILE; i++) { // unroll
      let center = chosen[i];
      var keys = array(left[i], right[i]);
      for (var side = 0u; side < 2u; side++) { // unroll
        if (weighed) {
          keys[side] = cost(keys[side], before[side] == vec4u(center), cells[firstCenter + center].mass, last);
        }
        nearest[side] = select(nearest[side], vec4u(center), keys[side] < least[side]);
        least[side] = min(least[side], keys[side]);
      }
    }
  }

  for (var side = 0u; side < 2u; side++) { // unroll
    let changed = nearest[side] != before[side];
    if (any(changed)) {
      labels[2u * slot + side] = nearest[side];
      // Padding has no weight, and moves no centre.
      if (any(changed & (weights[2u * (slot % batch.blockCount) + side] > vec4f()))) {
        atomicStore(&runs[member].moved, 1u);
      }
    }
  }
}

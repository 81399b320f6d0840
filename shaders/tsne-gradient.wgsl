// The forces on each point of a t-SNE map, with w = 1 / (1 + squared distance): the pull of its
// neighbours, Σ affinity × w × gap; the push of all others, Σ w² × gap; and Σ w over those.

struct Batch {
  pointCount: u32,
  first: u32,
  end: u32,
}

struct Edge {
  other: u32,
  affinity: f32,
}

alias Place = array<vec4f, QUADS>;

struct Forces {
  pull: Place,
  push: Place,
  closeness: f32,
}

var<uniform> batch: Batch;
var<storage, read> starts: array<u32>;
var<storage, read> edges: array<Edge>;
var<storage, read> places: array<Place>;
// For the points of the batch.
var<storage, read_write> forces: array<Forces>;

fn closenessOf(own: Place, other: Place) -> f32 {
  var squares = 1.0;
  for (var quad = 0u; quad < QUADS; quad++) { // unroll
    let gap = own[quad] - other[quad];
    squares += dot(gap, gap);
  }
  return 1.0 / squares;
}

// An invocation has TILE points, which share each load of another point.
fn run(invocation: u32) {
  let first = batch.first + invocation * TILE;
  if (first >= batch.end) {
    return;
  }
  var own: array<Place, TILE>;
  var push: array<Place, TILE>;
  var totals: array<f32, TILE>;
  for (var slot = 0u; slot < TILE; slot++) { // unroll
    own[slot] = places[min(first + slot, batch.pointCount - 1u)];
  }
  for (var row = 0u; row < batch.pointCount; row++) {
    let other = places[row];
    for (var slot = 0u; slot < TILE; slot++) { // unroll
      let closeness = select(closenessOf(own[slot], other), 0.0, row == first + slot);
      totals[slot] += closeness;
      for (var quad = 0u; quad < QUADS; quad++) { // unroll
        push[slot][quad] += closeness * closeness * (own[slot][quad] - other[quad]);
      }
    }
  }
  for (var slot = 0u; slot < TILE; slot++) { // unroll
    if (first + slot < batch.end) {
      forces[invocation * TILE + slot] = Forces(pullOn(first + slot), push[slot], totals[slot]);
    }
  }
}

fn pullOn(row: u32) -> Place {
  let own = places[row];
  var pull: Place;
  let end = starts[row + 1u];
  for (var index = starts[row]; index < end; index++) {
    let edge = edges[index];
    let other = places[edge.other];
    let strength = edge.affinity * closenessOf(own, other);
    for (var quad = 0u; quad < QUADS; quad++) { // unroll
      pull[quad] += strength * (own[quad] - other[quad]);
    }
  }
  return pull;
}

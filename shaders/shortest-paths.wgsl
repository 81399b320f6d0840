// One sweep of Bellman and Ford's relaxation. An invocation has the paths from four sources to itself,
// so it sees its own updates at once and needs no atomics.

struct Sweep {
  nodeCount: u32,
  quads: u32,
  // The quads to sweep.
  first: u32,
  end: u32,
  backwards: u32,
}

struct Edge {
  other: u32,
  length: f32,
}

var<uniform> sweep: Sweep;
var<storage, read> order: array<u32>;
var<storage, read> starts: array<u32>;
var<storage, read> edges: array<Edge>;
// For each node, its distance from each source.
var<storage, read_write> lengths: array<vec4f>;
// For each quad, 1 once a sweep has changed nothing.
var<storage, read_write> settled: array<u32>;

fn run(invocation: u32) {
  let quad = sweep.first + invocation;
  if (quad >= sweep.end || settled[quad] == 1u) {
    return;
  }
  var changed = false;
  for (var place = 0u; place < sweep.nodeCount; place++) {
    let node = order[select(place, sweep.nodeCount - 1u - place, sweep.backwards == 1u)];
    let before = lengths[node * sweep.quads + quad];
    var least = before;
    let end = starts[node + 1u];
    for (var index = starts[node]; index < end; index++) {
      let edge = edges[index];
      least = min(least, lengths[edge.other * sweep.quads + quad] + edge.length);
    }
    if (any(least < before)) {
      lengths[node * sweep.quads + quad] = least;
      changed = true;
    }
  }
  settled[quad] = u32(!changed);
}

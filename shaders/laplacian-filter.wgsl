// One step of a Chebyshev filter: the product of a sparse Laplacian with a block of vectors, fused
// with the recurrence. An invocation has one node of one panel of eight vectors.

struct Step {
  nodeCount: u32,
  // The nodes whose edges are bound.
  firstNode: u32,
  chunkCount: u32,
  firstPanel: u32,
  panels: u32,
  momentum: f32,
  rate: f32,
}

struct Edge {
  other: u32,
  weight: f32,
}

var<uniform> step: Step;
var<storage, read> starts: array<u32>;
var<storage, read> edges: array<Edge>;
// Two quads for each node, panel after panel.
var<storage, read> vectors: array<vec4f>;
var<storage, read_write> changes: array<vec4f>;
var<storage, read_write> stepped: array<vec4f>;

fn run(invocation: u32) {
  if (invocation >= step.chunkCount * step.panels) {
    return;
  }
  let node = invocation % step.chunkCount;
  let panel = (step.firstPanel + invocation / step.chunkCount) * step.nodeCount;
  let at = 2u * (panel + step.firstNode + node);
  let own = array(vectors[at], vectors[at + 1u]);
  var pull: array<vec4f, 2>;
  let first = starts[0];
  let end = starts[node + 1u] - first;
  for (var index = starts[node] - first; index < end; index++) {
    let edge = edges[index];
    for (var half = 0u; half < 2u; half++) { // unroll
      // Differences first: on a smooth vector, degree × own − Σ others would cancel.
      pull[half] += edge.weight * (vectors[2u * (panel + edge.other) + half] - own[half]);
    }
  }
  for (var half = 0u; half < 2u; half++) { // unroll
    let change = step.momentum * changes[at + half] + step.rate * pull[half];
    changes[at + half] = change;
    stepped[at + half] = own[half] + change;
  }
}

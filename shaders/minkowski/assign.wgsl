// The nearest centre by Σ factor × |gap|^p, with a factor for each centre and column. An invocation
// takes one block of points.

struct Assignment {
  firstBlock: u32,
  blockCount: u32,
  dims: u32,
  centerCount: u32,
  p: f32,
  // Multiplies every gap.
  stretch: f32,
}

var<uniform> assignment: Assignment;
var<storage, read> blocks: array<vec4f>;
// For each centre and column, the coordinate and the factor.
var<storage, read> entries: array<vec2f>;
var<storage, read_write> labels: array<vec4u>;

fn term(gaps: vec4f) -> vec4f {
  let stretched = gaps * assignment.stretch;
  if (SQUARED == 1u) {
    let sizes = min(abs(stretched), vec4f(0x1p50f));
    return sizes * sizes;
  }
  return raised(stretched, assignment.p);
}

fn run(invocation: u32) {
  if (invocation >= assignment.blockCount) {
    return;
  }
  let dims = assignment.dims;
  let blockAt = (assignment.firstBlock + invocation) * dims * 2u;
  var least = array(vec4f(0x1.fffffep127f), vec4f(0x1.fffffep127f));
  var nearest: array<vec4u, 2>;
  for (var center = 0u; center < assignment.centerCount; center++) {
    var sums: array<vec4f, 2>;
    for (var column = 0u; column < dims; column++) {
      let entry = entries[center * dims + column];
      for (var half = 0u; half < 2u; half++) { // unroll
        sums[half] += entry.y * term(blocks[blockAt + 2u * column + half] - entry.x);
      }
    }
    for (var half = 0u; half < 2u; half++) { // unroll
      nearest[half] = select(nearest[half], vec4u(center), sums[half] < least[half]);
      least[half] = min(least[half], sums[half]);
    }
  }
  labels[2u * invocation] = nearest[0];
  labels[2u * invocation + 1u] = nearest[1];
}

// The nearest references. neighbors-list.wgsl or neighbors-heap.wgsl holds them.
// State: `count` pairs, nearest first.

struct Settings {
  count: u32,
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  return select(SKIP, OPEN, precedes(bestPossible(node), worst(keep)));
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  // Nearest first: lanes then loop only as often as the busiest of them has pairs to insert.
  var left = bitcast<vec4u>(keys);
  var pair = firstPair(quad.tags[0], left);
  while (precedes(pair, worst(keep))) {
    insert(keep, pair);
    left = select(left, vec4u(NONE), quad.tags[0] == vec4u(pair.x));
    pair = firstPair(quad.tags[0], left);
  }
}

fn loadPair(at: u32) -> vec2u {
  return vec2u(state[at], state[at + 1u]);
}

fn storePair(at: u32, pair: vec2u) {
  state[at] = pair.x;
  state[at + 1u] = pair.y;
}

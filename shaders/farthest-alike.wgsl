// The farthest reference that has the query's label.
// Given: the query's label. Tag: the reference's. Summaries: least and greatest label. State: one pair.

struct Settings {
  // The bits of the least key that counts.
  leastKey: u32,
}

struct Keep {
  label: u32,
  // With the complement of the key's bits, so that the farthest pair precedes the others.
  farthest: vec2u,
}

// Keys are not negative, so the complement needs no top bit, and `precedes` cannot overflow.
const KEY_BITS = 0x7fffffffu;

fn begin(slot: u32) -> Keep {
  let stored = vec2u(state[stateAt(slot)], state[stateAt(slot) + 1u]);
  let pair = select(vec2u(NONE, settings.leastKey), stored, search.resumes == 1u);
  return Keep(givenWord(slot, 1u), pair ^ vec2u(0u, KEY_BITS));
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let holdsOne = (node.summaries[0] <= (*keep).label) & (node.summaries[1] >= (*keep).label);
  let best = vec2u(node.lowestRow, bitcast<u32>(node.far) ^ KEY_BITS);
  return select(SKIP, OPEN, holdsOne & precedes(best, (*keep).farthest));
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let wanted = (quad.tags[1] == vec4u((*keep).label)) & (keys < vec4f(FAR));
  let pair = firstPair(quad.tags[0], select(vec4u(NONE), bitcast<vec4u>(keys) ^ vec4u(KEY_BITS), wanted));
  (*keep).farthest = select((*keep).farthest, pair, precedes(pair, (*keep).farthest));
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).farthest.x;
  state[stateAt(slot) + 1u] = (*keep).farthest.y ^ KEY_BITS;
}

// The nearest reference whose tag is lower than the query's, or different from it.
// Given: the query's tag. Tag: the reference's. Summaries: least and greatest tag. State: one pair.

struct Settings {
  wantsHigherToo: u32,
}

struct Keep {
  tag: u32,
  nearest: vec2u,
}

fn begin(slot: u32) -> Keep {
  let stored = vec2u(state[stateAt(slot)], state[stateAt(slot) + 1u]);
  return Keep(givenWord(slot, 1u), select(vec2u(NONE, UNBOUNDED), stored, search.resumes == 1u));
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let tag = (*keep).tag;
  let holdsOne = (node.summaries[0] < tag) | ((settings.wantsHigherToo == 1u) & (node.summaries[1] > tag));
  return select(SKIP, OPEN, holdsOne & precedes(bestPossible(node), (*keep).nearest));
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let tag = vec4u((*keep).tag);
  let wanted = select(quad.tags[1] < tag, quad.tags[1] != tag, settings.wantsHigherToo == 1u);
  let pair = firstPair(quad.tags[0], select(vec4u(NONE), bitcast<vec4u>(keys), wanted));
  (*keep).nearest = select((*keep).nearest, pair, precedes(pair, (*keep).nearest));
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).nearest.x;
  state[stateAt(slot) + 1u] = (*keep).nearest.y;
}

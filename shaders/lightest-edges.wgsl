// The lightest edge to another component. An edge weighs the greatest of its key and its ends' core keys.
// Given: the query's component, its core key, the heaviest weight that is wanted. Tags: component,
// core key. Summaries: least and greatest component, least core key. State: one pair.

struct Settings {
  unused: u32,
}

struct Keep {
  component: u32,
  core: u32,
  lightest: vec2u,
}

fn begin(slot: u32) -> Keep {
  let stored = vec2u(state[stateAt(slot)], state[stateAt(slot) + 1u]);
  let fresh = vec2u(NONE, min(givenWord(slot, 3u), UNBOUNDED));
  return Keep(givenWord(slot, 1u), givenWord(slot, 2u), select(fresh, stored, search.resumes == 1u));
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let holdsOther = (node.summaries[0] != (*keep).component) | (node.summaries[1] != (*keep).component);
  let weight = max(bitcast<u32>(node.near), max((*keep).core, node.summaries[2]));
  return select(SKIP, OPEN, holdsOther & precedes(vec2u(node.lowestRow, weight), (*keep).lightest));
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let weights = max(bitcast<vec4u>(keys), max(vec4u((*keep).core), quad.tags[2]));
  let pair = firstPair(quad.tags[0], select(vec4u(NONE), weights, quad.tags[1] != vec4u((*keep).component)));
  (*keep).lightest = select((*keep).lightest, pair, precedes(pair, (*keep).lightest));
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).lightest.x;
  state[stateAt(slot) + 1u] = (*keep).lightest.y;
}

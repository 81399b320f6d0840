// The highest value among the references within a radius that have another label.
// Given: the query's label. Tags: label, value (at least 1). Summaries: least and greatest label,
// greatest value. State: the value, or 0.

struct Settings {
  // The first key outside the radius.
  limit: f32,
}

struct Keep {
  label: u32,
  highest: u32,
}

fn begin(slot: u32) -> Keep {
  return Keep(givenWord(slot, 1u), state[stateAt(slot)] * search.resumes);
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let holdsOther = (node.summaries[0] != (*keep).label) | (node.summaries[1] != (*keep).label);
  return select(SKIP, OPEN, holdsOther & (node.near < settings.limit) & (node.summaries[2] > (*keep).highest));
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let across = (keys < vec4f(settings.limit)) & (quad.tags[1] != vec4u((*keep).label));
  (*keep).highest = max((*keep).highest, ~least(~select(vec4u(), quad.tags[2], across)));
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).highest;
}

// The PARTNERS references that are cheapest to merge with by Ward's cost: the key over the sum of the two
// inverse weights. Given and tag: the inverse weight. Summary: the greatest. State: their pairs.

struct Settings {
  unused: u32,
}

struct Keep {
  inverse: f32,
  cheapest: array<vec2u, PARTNERS>,
}

fn begin(slot: u32) -> Keep {
  var keep: Keep;
  keep.inverse = bitcast<f32>(givenWord(slot, 1u));
  for (var i = 0u; i < PARTNERS; i++) { // unroll
    let stored = vec2u(state[stateAt(slot) + 2u * i], state[stateAt(slot) + 2u * i + 1u]);
    keep.cheapest[i] = select(vec2u(NONE, UNBOUNDED), stored, search.resumes == 1u);
  }
  return keep;
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let cost = node.near / ((*keep).inverse + bitcast<f32>(node.summaries[0]));
  return select(SKIP, OPEN, precedes(vec2u(node.lowestRow, bitcast<u32>(cost)), (*keep).cheapest[PARTNERS - 1u]));
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let counts = keys < vec4f(FAR);
  let sums = (*keep).inverse + bitcast<vec4f>(quad.tags[1]);
  var costs = select(vec4u(NONE), bitcast<vec4u>(select(vec4f(), keys, counts) / sums), counts);
  loop {
    var pair = firstPair(quad.tags[0], costs);
    if (pair.y == NONE || !precedes(pair, (*keep).cheapest[PARTNERS - 1u])) {
      break;
    }
    costs = select(costs, vec4u(NONE), quad.tags[0] == vec4u(pair.x));
    for (var i = 0u; i < PARTNERS; i++) { // unroll
      let held = (*keep).cheapest[i];
      let displaces = precedes(pair, held);
      (*keep).cheapest[i] = select(held, pair, displaces);
      pair = select(pair, held, displaces);
    }
  }
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  for (var i = 0u; i < PARTNERS; i++) { // unroll
    state[stateAt(slot) + 2u * i] = (*keep).cheapest[i].x;
    state[stateAt(slot) + 2u * i + 1u] = (*keep).cheapest[i].y;
  }
}

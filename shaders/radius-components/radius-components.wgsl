// Joins each member to the members within a radius, in a union-find that all queries share. Any
// other query keeps its nearest member within the radius.
// Given and tag: a member's position, NONE for other points. So one comparison finds the members at
// lower positions, which meets each pair once. Summary: the least tag. State: one pair.

struct Settings {
  // The bits of the last key inside the radius.
  lastKey: u32,
  // Where the marks start in the table.
  marks: u32,
  // The fewest points for which a subtree is taken whole.
  leastWhole: u32,
}

// The table of columns/sets.wgsl has a link for each position. Then it has a mark for each node whose
// members are known to belong together, and which a later step joins.

struct Keep {
  own: u32,
  // A member of the query's set: its root, when last seen.
  root: u32,
  nearest: vec2u,
}

// Only for a subtree that ends before the query, and so is full.
fn markOf(node: Node) -> u32 {
  return settings.marks + node.firstPosition / 4u + node.count / 8u - 1u;
}

fn begin(slot: u32) -> Keep {
  let stored = vec2u(state[stateAt(slot)], state[stateAt(slot) + 1u]);
  let own = givenWord(slot, 1u);
  return Keep(own, own, select(vec2u(NONE, settings.lastKey), stored, search.resumes == 1u));
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let own = (*keep).own;
  let matters = (node.summaries[0] < own) & precedes(bestPossible(node), (*keep).nearest);
  var verdict = select(SKIP, OPEN, matters);
  if (matters & (own != NONE) & (node.count >= settings.leastWhole) & (node.firstPosition + node.count <= own)) {
    if (bitcast<u32>(node.far) <= settings.lastKey) {
      verdict = WHOLE;
    } else if (atomicLoad(&table[markOf(node)]) == 1u) {
      verdict = select(OPEN, SKIP, rootOf(node.summaries[0]) == (*keep).root);
    }
  }
  return verdict;
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {
  atomicStore(&table[markOf(node)], 1u);
  (*keep).root = join((*keep).root, rootOf(node.summaries[0]));
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let bits = bitcast<vec4u>(keys);
  let wanted = (bits <= vec4u(settings.lastKey)) & (quad.tags[1] < vec4u((*keep).own));
  let isMember = (*keep).own != NONE;
  let pair = firstPair(quad.tags[0], select(vec4u(NONE), bits, wanted));
  (*keep).nearest = select((*keep).nearest, pair, !isMember & precedes(pair, (*keep).nearest));

  var left = select(vec4u(NONE), quad.tags[1], wanted & vec4(isMember));
  while (least(left) != NONE) {
    let member = least(left);
    left = select(left, vec4u(NONE), left == vec4u(member));
    if (atomicLoad(&table[member]) != (*keep).root) {
      (*keep).root = join((*keep).root, rootOf(member));
    }
  }
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).nearest.x;
  state[stateAt(slot) + 1u] = (*keep).nearest.y;
}

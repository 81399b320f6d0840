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

// A link for each position, which only ever falls, so a set's root is its lowest member whatever the
// order of the threads. Then a mark for each node whose members are known to belong together; the
// host joins those afterwards.
var<storage, read_write> table: array<atomic<u32>>;

struct Keep {
  own: u32,
  // A member of the query's set: its root, when last seen.
  root: u32,
  nearest: vec2u,
}

// Climbs from the higher of the two until they meet. Each link on the way is lowered to the other
// side, and whatever it held before is joined in turn, so no thread ever waits or starts again.
fn join(first: u32, second: u32) -> u32 {
  var high = max(first, second);
  var low = min(first, second);
  while (high != low) {
    let held = atomicMin(&table[high], low);
    let next = select(held, low, held == high);
    high = max(next, low);
    low = min(next, low);
  }
  return low;
}

fn rootOf(member: u32) -> u32 {
  var root = member;
  var link = atomicLoad(&table[root]);
  while (link != root) {
    let above = atomicLoad(&table[link]);
    if (above != link) {
      atomicMin(&table[root], above);
    }
    root = link;
    link = above;
  }
  return root;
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

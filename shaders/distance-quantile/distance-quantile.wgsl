// Counts the pairs by their keys' bits: those from `low` to `high` in bins, the lower ones by query.
// State: how many keys are zero, and how many others are below `low`.

struct Settings {
  low: u32,
  high: u32,
  // A bin is 2^shift keys wide.
  shift: u32,
}

// Two words a bin, the low one first: there may be more than 2³² pairs.
var<storage, read_write> table: array<atomic<u32>>;

struct Keep {
  zeros: u32,
  below: u32,
}

fn begin(slot: u32) -> Keep {
  return Keep(state[stateAt(slot)] * search.resumes, state[stateAt(slot) + 1u] * search.resumes);
}

fn tally(keep: ptr<function, Keep>, key: u32, count: u32) {
  (*keep).zeros += select(0u, count, key == 0u);
  (*keep).below += select(0u, count, (key != 0u) & (key < settings.low));
  if ((key >= settings.low) & (key <= settings.high)) {
    let at = 2u * ((key - settings.low) >> settings.shift);
    if (atomicAdd(&table[at], count) > NONE - count) {
      atomicAdd(&table[at + 1u], 1u);
    }
  }
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let near = bitcast<u32>(node.near);
  let far = bitcast<u32>(node.far);
  let alike = (near == far) | ((near != 0u) & (far < settings.low));
  return select(select(OPEN, WHOLE, alike), SKIP, near > settings.high);
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {
  tally(keep, bitcast<u32>(node.near), node.count);
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  var left = bitcast<vec4u>(keys);
  while (least(left) <= settings.high) {
    let key = least(left);
    let equal = left == vec4u(key);
    tally(keep, key, dot(vec4u(equal), vec4u(1u)));
    left = select(left, vec4u(NONE), equal);
  }
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).zeros;
  state[stateAt(slot) + 1u] = (*keep).below;
}

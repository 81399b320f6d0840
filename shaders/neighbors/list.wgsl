// A sorted list in registers. It ends at the last of CAPACITY places; those before its start hold
// (0, 0), which nothing precedes, so that one kernel serves every count up to CAPACITY.

struct Keep {
  pairs: array<vec2u, CAPACITY>,
}

fn begin(slot: u32) -> Keep {
  var keep: Keep;
  let unused = CAPACITY - settings.count;
  for (var i = 0u; i < CAPACITY; i++) { // unroll
    keep.pairs[i] = select(vec2u(), vec2u(NONE, UNBOUNDED), i >= unused);
  }
  if (RESUMABLE == 1u && search.resumes == 1u) {
    for (var i = 0u; i < CAPACITY; i++) { // unroll
      keep.pairs[i] = select(vec2u(), loadPair(stateAt(slot) + 2u * (max(i, unused) - unused)), i >= unused);
    }
  }
  return keep;
}

fn worst(keep: ptr<function, Keep>) -> vec2u {
  return (*keep).pairs[CAPACITY - 1u];
}

fn insert(keep: ptr<function, Keep>, pair: vec2u) {
  var carried = pair;
  for (var i = 0u; i < CAPACITY; i++) { // unroll
    let held = (*keep).pairs[i];
    let moves = precedes(pair, held);
    (*keep).pairs[i] = select(held, carried, moves);
    carried = select(carried, held, moves);
  }
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  let unused = CAPACITY - settings.count;
  // The unused places all land on the first pair, which then overwrites them.
  for (var i = 0u; i < CAPACITY; i++) { // unroll
    storePair(stateAt(slot) + 2u * (max(i, unused) - unused), (*keep).pairs[i]);
  }
}

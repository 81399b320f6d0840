// Every key, by the reference's position. State: one word for each reference, padding included.

struct Settings {
  unused: u32,
}

struct Keep {
  at: u32,
}

fn begin(slot: u32) -> Keep {
  return Keep(stateAt(slot));
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  for (var lane = 0u; lane < 4u; lane++) { // unroll
    state[(*keep).at + quad.positions[lane]] = bitcast<u32>(keys[lane]);
  }
}

fn finish(keep: ptr<function, Keep>, slot: u32) {}

// The sum of max(0, 1 − distance / radius) over the references, in fixed point.
// State: the whole part of the sum, then the rest in steps of 2⁻²⁰.

struct Settings {
  radius: f32,
}

struct Keep {
  whole: u32,
  steps: u32,
}

const STEP_BITS = 20u;
const STEPS = 1u << STEP_BITS;

fn stepsOf(keys: vec4f) -> vec4u {
  let inside = select(vec4f(), max(settings.radius - distancesOf(keys), vec4f()), keys < vec4f(FAR));
  return vec4u(round(inside / settings.radius * f32(STEPS)));
}

fn begin(slot: u32) -> Keep {
  return Keep(state[stateAt(slot)] * search.resumes, state[stateAt(slot) + 1u] * search.resumes);
}

fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  return select(select(OPEN, WHOLE, node.far == 0.0), SKIP, stepsOf(vec4f(node.near)).x == 0u);
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {
  (*keep).whole += node.count;
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let steps = (*keep).steps + dot(stepsOf(keys), vec4u(1u));
  (*keep).whole += steps >> STEP_BITS;
  (*keep).steps = steps % STEPS;
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[stateAt(slot)] = (*keep).whole;
  state[stateAt(slot) + 1u] = (*keep).steps;
}

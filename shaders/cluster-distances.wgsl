// The weighted sum, the least or the greatest of the distances to each cluster. The references come
// cluster by cluster, and no quad holds two. Tags: the weight, which is 0 for padding; and on the
// last reference of a run, its cluster plus 1. State: the open run, then a value for each cluster.

struct Settings {
  statistic: u32,
  // Takes keys for distances.
  squared: u32,
}

struct Keep {
  at: u32,
  run: vec4f,
}

const SUM = 0u;
const LEAST = 1u;

fn neutral() -> f32 {
  return select(0.0, FAR, settings.statistic == LEAST);
}

fn combine(a: vec4f, b: vec4f) -> vec4f {
  return select(select(max(a, b), min(a, b), settings.statistic == LEAST), a + b, settings.statistic == SUM);
}

fn combineLanes(values: vec4f) -> vec4f {
  let pairs = combine(values, values.yxwz);
  return combine(pairs, pairs.zwxy);
}

fn begin(slot: u32) -> Keep {
  let at = stateAt(slot);
  for (var word = 0u; word < select(search.stateWords, 0u, search.resumes == 1u); word++) {
    state[at + word] = bitcast<u32>(neutral());
  }
  return Keep(at, vec4f(bitcast<f32>(state[at]), vec3f(neutral())));
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let weights = bitcast<vec4f>(quad.tags[1]);
  let terms = weights * select(distancesOf(keys), keys, settings.squared == 1u);
  let counts = (keys < vec4f(FAR)) & (weights > vec4f());
  (*keep).run = combine((*keep).run, select(vec4f(neutral()), terms, counts));
  if (quad.tags[2].w != 0u) {
    let at = (*keep).at + quad.tags[2].w;
    state[at] = bitcast<u32>(combine(vec4f(bitcast<f32>(state[at])), combineLanes((*keep).run)).x);
    (*keep).run = vec4f(neutral());
  }
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  state[(*keep).at] = bitcast<u32>(combineLanes((*keep).run).x);
}

// What it would change to make the query a medoid, in place of the medoid that is cheapest to lose.
// The references come cluster by cluster, and no quad holds two. Tags: the weight, the distances to
// the nearest and the second medoid, and on a cluster's last reference, the cluster plus 1.
// State: the fields of Keep.

struct Settings {
  unused: u32,
}

struct Keep {
  // What the references that are nearer to the query than to their medoid would save.
  gain: f32,
  // What the others of the open cluster would pay if its medoid went.
  loss: f32,
  leastLoss: f32,
  cheapest: u32,
}

fn begin(slot: u32) -> Keep {
  let at = stateAt(slot);
  let stored = bitcast<vec3f>(vec3u(state[at], state[at + 1u], state[at + 2u]));
  let sums = select(vec3f(0.0, 0.0, FAR), stored, search.resumes == 1u);
  return Keep(sums.x, sums.y, sums.z, state[at + 3u]);
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let weights = bitcast<vec4f>(quad.tags[1]);
  let moves = min(distancesOf(keys), bitcast<vec4f>(quad.tags[3])) - bitcast<vec4f>(quad.tags[2]);
  let changes = select(vec4f(), weights * moves, keys < vec4f(FAR));
  (*keep).gain -= total(min(changes, vec4f()));
  let loss = (*keep).loss + total(max(changes, vec4f()));
  let closed = quad.tags[4].w;
  let wins = (closed != 0u) & (loss < (*keep).leastLoss);
  (*keep).leastLoss = select((*keep).leastLoss, loss, wins);
  (*keep).cheapest = select((*keep).cheapest, closed - 1u, wins);
  (*keep).loss = select(loss, 0.0, closed != 0u);
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  let at = stateAt(slot);
  state[at] = bitcast<u32>((*keep).gain);
  state[at + 1u] = bitcast<u32>((*keep).loss);
  state[at + 2u] = bitcast<u32>((*keep).leastLoss);
  state[at + 3u] = (*keep).cheapest;
}

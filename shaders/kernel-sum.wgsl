// The sum of weight × kernel(distance / radius) over the references.
// Given: the radius, or for STEP the first key outside it. Tag and summary, if WEIGHTED: the weight.
// State: a sum for each of RUNGS. The kernel of a rung is the square of the one before.

struct Settings {
  // A subtree is left out when its nearest corner's kernel is at most this share of the sum so far.
  negligible: f32,
  // The walk may stop once the sum is this large.
  enough: f32,
}

struct Keep {
  radius: f32,
  // Terms gather in `recent` before they join `sums`, or a long sum would swallow them.
  sums: array<f32, RUNGS>,
  recent: array<vec4f, RUNGS>,
  visits: u32,
}

const STEP = 0u;
const GAUSSIAN = 1u;
const EXPONENTIAL = 2u;
const CONE = 3u;
const RECIPROCAL = 4u;
// exp(−87) is the last power that is a normal f32. Devices differ on the ones below.
const UNDERFLOW = 87.0;
// The least term whose square is a normal f32.
const LEAST_ROOT = 0x1p-63f;

fn decay(exponents: vec4f) -> vec4f {
  return select(vec4f(), exp(-min(exponents, vec4f(UNDERFLOW))), exponents < vec4f(UNDERFLOW));
}

fn kernelOf(keys: vec4f, radius: f32) -> vec4f {
  if (KERNEL == STEP) {
    return select(vec4f(), vec4f(1.0), keys < vec4f(radius));
  }
  // The cap keeps the ratio and its square finite.
  let ratios = min(distancesOf(keys), vec4f(min(radius, 1e20) * 1e18)) / radius;
  var values = ratios;
  if (KERNEL == GAUSSIAN) {
    values = decay(ratios * ratios);
  } else if (KERNEL == EXPONENTIAL) {
    values = decay(ratios);
  } else if (KERNEL == CONE) {
    values = max(1.0 - ratios, vec4f());
  } else if (KERNEL == RECIPROCAL) {
    values = 1.0 / (1.0 + ratios);
  }
  return select(vec4f(), values, keys < vec4f(FAR));
}

fn begin(slot: u32) -> Keep {
  var keep: Keep;
  keep.radius = bitcast<f32>(givenWord(slot, 1u));
  for (var rung = 0u; rung < RUNGS; rung++) { // unroll
    keep.sums[rung] = select(0.0, bitcast<f32>(state[stateAt(slot) + rung]), search.resumes == 1u);
  }
  return keep;
}

fn add(keep: ptr<function, Keep>, weights: vec4f, widest: vec4f) {
  (*keep).visits++;
  let joins = (*keep).visits % 128u == 0u;
  var values = widest;
  for (var rung = 0u; rung < RUNGS; rung++) { // unroll
    let recent = (*keep).recent[rung] + weights * values;
    (*keep).sums[rung] += select(0.0, total(recent), joins);
    (*keep).recent[rung] = select(recent, vec4f(), joins);
    values = select(vec4f(), values, values >= vec4f(LEAST_ROOT));
    values *= values;
  }
}

// What is negligible for the first rung is so for the others too.
fn judge(keep: ptr<function, Keep>, node: Node) -> u32 {
  let sum = (*keep).sums[0] + total((*keep).recent[0]);
  let ends = kernelOf(vec4f(node.near, node.far, 0.0, 0.0), (*keep).radius);
  let skips = (max(ends.x, ends.y) <= settings.negligible * sum) | (sum >= settings.enough);
  return select(select(OPEN, WHOLE, ends.x == ends.y), SKIP, skips);
}

fn takeWhole(keep: ptr<function, Keep>, node: Node) {
  let weight = select(f32(node.count), bitcast<f32>(node.summaries[0]), WEIGHTED == 1u);
  add(keep, vec4f(weight, 0.0, 0.0, 0.0), vec4f(kernelOf(vec4f(node.near), (*keep).radius).x, 0.0, 0.0, 0.0));
}

fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad) {
  let weights = select(vec4f(1.0), bitcast<vec4f>(quad.tags[WEIGHTED]), WEIGHTED == 1u);
  add(keep, weights, kernelOf(keys, (*keep).radius));
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  for (var rung = 0u; rung < RUNGS; rung++) { // unroll
    state[stateAt(slot) + rung] = bitcast<u32>((*keep).sums[rung] + total((*keep).recent[rung]));
  }
}

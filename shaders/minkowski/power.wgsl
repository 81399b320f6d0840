// What the Minkowski kernels share.

// Leaves room for a sum of very many terms.
const LARGEST_LOG = 100.0;

// |gap| to a power. `pow` is not defined at zero, and could overflow.
fn raised(gaps: vec4f, exponent: f32) -> vec4f {
  let sizes = abs(gaps);
  let logs = exponent * log2(max(sizes, vec4f(0x1p-126f)));
  return select(vec4f(), exp2(min(logs, vec4f(LARGEST_LOG))), sizes > vec4f());
}

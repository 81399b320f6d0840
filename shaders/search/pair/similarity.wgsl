// What the pair functions share whose key is −ln of a similarity. Each needs two running values.

alias Partial = array<vec4f, 2>;

const LN_2 = 0.6931471806;
const BITS_OF_ROOT_HALF = 0x3f3504f3u;

fn either(left: Partial, right: Partial, takesRight: bool) -> Partial {
  return Partial(select(left[0], right[0], takesRight), select(left[1], right[1], takesRight));
}

// ln(1 + x) for x ≥ 0. WGSL's own log has an absolute error near 1, which would swamp close pairs.
fn logOnePlus(x: vec4f) -> vec4f {
  let bits = bitcast<vec4u>(1.0 + x);
  let halvings = (bits - BITS_OF_ROOT_HALF) >> vec4u(23u);
  let rest = select(bitcast<vec4f>(bits - (halvings << vec4u(23u))) - 1.0, x, halvings == vec4u());
  let ratio = rest / (2.0 + rest);
  let z = ratio * ratio;
  let series = 2.0 + z * (2.0 / 3.0 + z * (2.0 / 5.0 + z * (2.0 / 7.0 + z * (2.0 / 9.0))));
  return vec4f(halvings) * LN_2 + ratio * series;
}

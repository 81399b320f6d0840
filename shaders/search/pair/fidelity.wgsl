// −ln Π cos(π × gap / 2), for columns from 0 to 1.
// Partial: 1 / product − 1, which keeps its digits for close pairs, and how often it was halved
// to prevent overflow.

const LEAST_COSINE = 1e-6;

fn weightOf(column: u32) -> f32 {
  return 1.0;
}

// 1 / cos(π × gap / 2) − 1, as its pole at 1 times a Taylor series.
fn secantExcess(gaps: vec4f) -> vec4f {
  let z = min(gaps * gaps, vec4f(1.0));
  let tail = 5.03154e-4 + z * (5.6902e-5 + z * 7.162e-6);
  let above = z * (1.23370055 + z * (3.46469894e-2 + z * (4.324787e-3 + z * tail)));
  return above / max(1.0 - z, above * (LEAST_COSINE / (1.0 - LEAST_COSINE)));
}

fn foldColumn(partial: Partial, gaps: vec4f, weight: f32) -> Partial {
  let excess = secantExcess(gaps);
  let grown = fma(partial[0], excess, partial[0] + excess);
  let huge = grown > vec4f(0x1p64f);
  return Partial(select(grown, grown * 0x1p-32f, huge), partial[1] + select(vec4f(), vec4f(32.0), huge));
}

fn keysOf(partial: Partial) -> vec4f {
  return partial[1] * LN_2 + logOnePlus(partial[0]);
}

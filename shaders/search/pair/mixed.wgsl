// Rows of numbers and category codes: `mixedKey` in src/data/dissimilarity.ts has the formula.
// Partial: the squares of the numeric gaps, and the weight of the categories that differ.
// The weights are multiples of 2⁻²⁴, so their sum is exact in any order and ties stay ties.

struct Mixture {
  categoricalDims: f32,
}

var<uniform> mixture: Mixture;
// Negative for a numeric column.
var<storage, read> columnWeights: array<f32>;

const LEAST_SHARE = 0x1p-24f;

fn weightOf(column: u32) -> f32 {
  return columnWeights[column];
}

fn foldColumn(partial: Partial, gaps: vec4f, weight: f32) -> Partial {
  // Codes that differ are at least 1 apart, and no weight is above 1.
  let unlike = min(abs(gaps), vec4f(max(weight, 0.0)));
  return Partial(fma(gaps * f32(weight < 0.0), gaps, partial[0]), partial[1] + unlike);
}

fn keysOf(partial: Partial) -> vec4f {
  let e = min(partial[0] / 2.0, vec4f(80.0));
  let kept = exp(-e);
  // For small e, 1 − exp(−e) cancels.
  var series = vec4f(1.0);
  for (var i = 0u; i < 6u; i++) { // unroll
    series = 1.0 - series * e * (1.0 / f32(7u - i));
  }
  let lost = select(1.0 - kept, e * series, e < vec4f(0.25));
  let unlike = lost + mixture.categoricalDims * partial[1];
  let alike = kept + mixture.categoricalDims * (1.0 - partial[1]);
  return logOnePlus(unlike / max(alike, unlike * LEAST_SHARE));
}

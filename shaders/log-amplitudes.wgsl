// Multiplies out a matrix product state for each point. The result is a factor and a power of two,
// since a long product would underflow and WGSL's log is too coarse to rank by.

struct Chain {
  count: u32,
  siteCount: u32,
  // Every site is padded with zeros to bond × 2 × bond.
  bond: u32,
}

struct Amplitude {
  factor: f32,
  exponent: f32,
}

var<uniform> chain: Chain;
// For each site, row and column of its matrices, the entries of both.
var<storage, read> sites: array<vec2f>;
// For each site, each point's vector.
var<storage, read> encoded: array<vec2f>;
var<storage, read_write> amplitudes: array<Amplitude>;

fn run(invocation: u32) {
  if (invocation >= chain.count) {
    return;
  }
  var row: array<f32, MAX_BOND>;
  var product: array<f32, MAX_BOND>;
  row[0] = 1.0;
  var exponent = 0;
  for (var site = 0u; site < chain.siteCount; site++) {
    let components = encoded[site * chain.count + invocation];
    var largest = 0x1p-100f;
    for (var next = 0u; next < chain.bond; next++) {
      var sums = vec2f();
      for (var last = 0u; last < chain.bond; last++) {
        sums += row[last] * sites[(site * chain.bond + last) * chain.bond + next];
      }
      product[next] = dot(sums, components);
      largest = max(largest, abs(product[next]));
    }
    let shift = frexp(largest).exp;
    for (var next = 0u; next < chain.bond; next++) {
      row[next] = ldexp(product[next], -shift);
    }
    exponent += shift;
  }
  amplitudes[invocation] = Amplitude(abs(row[0]), f32(exponent));
}

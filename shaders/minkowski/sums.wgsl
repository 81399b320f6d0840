// Σ |centre − value|^exponent over a run of points of one cluster. An invocation takes one column of
// one run, for one of several sets of centres.

struct Sums {
  dims: u32,
  runCount: u32,
  clusterCount: u32,
  // The totals to find.
  first: u32,
  end: u32,
  exponent: f32,
  // Each term takes the sign of its gap.
  keepsSign: u32,
}

struct Run {
  cluster: u32,
  firstBlock: u32,
  count: u32,
}

var<uniform> sums: Sums;
var<storage, read> blocks: array<vec4f>;
var<storage, read> runs: array<Run>;
var<storage, read> centers: array<f32>;
var<storage, read_write> totals: array<f32>;

fn run(invocation: u32) {
  let at = sums.first + invocation;
  if (at >= sums.end) {
    return;
  }
  let dims = sums.dims;
  let column = at % dims;
  let which = at / (dims * sums.runCount);
  let own = runs[(at / dims) % sums.runCount];
  let center = centers[(which * sums.clusterCount + own.cluster) * dims + column];
  var total = vec4f();
  for (var first = 0u; first < own.count; first += 4u) {
    let gaps = center - blocks[((own.firstBlock + (first >> 3u)) * dims + column) * 2u + ((first >> 2u) & 1u)];
    let terms = raised(gaps, sums.exponent) * select(vec4f(1.0), sign(gaps), sums.keepsSign == 1u);
    total += select(vec4f(), terms, first + vec4u(0u, 1u, 2u, 3u) < vec4u(own.count));
  }
  totals[at] = (total.x + total.y) + (total.z + total.w);
}

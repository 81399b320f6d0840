// What the kernels of Lloyd's iteration share. Many runs advance together, each with room for
// `capacity` centres. A centre is a row of quads: its columns, then at least one lane of zero.

const RUNNING = 0u;
// The centres are final, and the points are assigned once more.
const LAST = 1u;
const DONE = 2u;
const FAR = 3.4028234e38;

struct Batch {
  runCount: u32,
  capacity: u32,
  dims: u32,
  // The columns of a point, of which a run sees `dims`.
  stride: u32,
  // The chunk in hand.
  count: u32,
  blockCount: u32,
  segmentBlocks: u32,
  segmentCount: u32,
  boxBlocks: u32,
  listWords: u32,
  // The invocations of this dispatch.
  first: u32,
  end: u32,
  // The runs whose tables are being summed, and the level of that sum.
  phase: u32,
  spacing: u32,
  stopWhenEmpty: u32,
  // Whether tolerances are shares of a column's mean variance.
  relative: u32,
  // Zero unless the centres are kept on a sphere.
  radius: f32,
}

struct Run {
  phase: u32,
  iterations: u32,
  moved: atomic<u32>,
  k: u32,
  firstColumn: u32,
  maxIterations: u32,
  tolerance: f32,
}

// What the last update found for a centre.
struct Cell {
  mass: f32,
  shift: f32,
}

var<uniform> batch: Batch;
var<storage, read_write> runs: array<Run>;

fn quadCount() -> u32 {
  return batch.dims / 4u + 1u;
}

// Which of the four positions in half a block are not padding.
fn arePoints(half: u32) -> vec4<bool> {
  return 4u * half + vec4u(0u, 1u, 2u, 3u) < vec4u(batch.count);
}

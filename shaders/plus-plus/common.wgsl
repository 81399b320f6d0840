// What the kernels of greedy k-means++ share. A round measures the candidates, chooses one, takes
// it in, and draws the next candidates. Candidates and their costs come four to a quad.

struct Turn {
  runCount: u32,
  // Of the seed that is being chosen.
  number: u32,
  capacity: u32,
  trials: u32,
  dims: u32,
  stride: u32,
  segmentBlocks: u32,
  allSegments: u32,
  // The chunk in hand.
  start: u32,
  blockCount: u32,
  firstSegment: u32,
  segmentCount: u32,
  // The invocations of this dispatch, and whether it takes the winner in.
  first: u32,
  end: u32,
  keep: u32,
}

struct Run {
  // Falls to `found` once every point is on a seed.
  k: u32,
  firstColumn: u32,
  found: u32,
  winner: u32,
  cost: f32,
}

var<uniform> turn: Turn;
var<storage, read_write> runs: array<Run>;

fn trialQuads() -> u32 {
  return (turn.trials + 3u) / 4u;
}

fn finished(member: u32) -> bool {
  return member >= turn.runCount || runs[member].found == runs[member].k;
}

// The first column of a candidate; the others follow four words apart.
fn candidateAt(member: u32, trial: u32) -> u32 {
  return 4u * (member * trialQuads() + trial / 4u) * turn.dims + trial % 4u;
}

// A quad of candidates has a cost for each segment, and then their sums over a workgroup's stripes.
fn costsAt(quad: u32) -> u32 {
  return quad * (turn.allSegments + WORKGROUP_SIZE);
}

fn stripeLength() -> u32 {
  return (turn.allSegments + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
}

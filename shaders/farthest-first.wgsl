// One round of farthest-first traversal in every segment, in three phases that each run over all
// chunks. A round's winner stays on the device for the next.

struct Round {
  phase: u32,
  // Counted from the start of the batch.
  index: u32,
  segmentCount: u32,
  dims: u32,
  chunkStart: u32,
  chunkCount: u32,
}

var<uniform> current: Round;
// The chunk: its points, the segment of each block, and for each point the bits of its key to the
// nearest chosen point (zero for padding) and that point's rank.
var<storage, read> points: array<vec4f>;
var<storage, read> segments: array<u32>;
var<storage, read_write> near: array<vec4u>;
var<storage, read_write> ranks: array<vec4u>;
// For each segment, the rank that the batch starts at and the rank that ends its traversal.
var<storage, read> spans: array<vec2u>;
// For each round and segment, the bits of the greatest key and the complement of its first position.
// There is no 64-bit atomic, so each has a phase of its own.
var<storage, read_write> picks: array<atomic<u32>>;
// The coordinates of each segment's pick.
var<storage, read_write> pivots: array<f32>;

const FETCH = 0u;
const UPDATE = 1u;

fn pickAt(index: u32, segment: u32) -> u32 {
  return 2u * (index * current.segmentCount + segment);
}

fn greatest(values: vec4u) -> u32 {
  return max(max(values.x, values.y), max(values.z, values.w));
}

fn fetch(segment: u32, column: u32) {
  let position = ~atomicLoad(&picks[pickAt(current.index, segment) + 1u]) - current.chunkStart;
  if (position < current.chunkCount) {
    let quad = points[((position >> 3u) * current.dims + column) * 2u + ((position >> 2u) & 1u)];
    pivots[segment * current.dims + column] = quad[position & 3u];
  }
}

fn update(block: u32, segment: u32) {
  let rank = spans[segment].x + current.index;
  if (rank >= spans[segment].y || atomicLoad(&picks[pickAt(current.index, segment)]) == 0u) {
    return;
  }
  var keys: array<vec4f, 2>;
  for (var column = 0u; column < current.dims; column++) {
    let pivot = pivots[segment * current.dims + column];
    for (var half = 0u; half < 2u; half++) { // unroll
      keys[half] = foldGaps(keys[half], points[(block * current.dims + column) * 2u + half] - pivot);
    }
  }
  var farthest = 0u;
  for (var half = 0u; half < 2u; half++) { // unroll
    let at = 2u * block + half;
    let before = near[at];
    let after = min(before, bitcast<vec4u>(keys[half]));
    if (any(after < before)) {
      near[at] = after;
      ranks[at] = select(ranks[at], vec4u(rank), after < before);
    }
    farthest = max(farthest, greatest(after));
  }
  // Looking first spares nearly every block the contended write.
  let next = pickAt(current.index + 1u, segment);
  if (farthest > atomicLoad(&picks[next])) {
    atomicMax(&picks[next], farthest);
  }
}

fn elect(block: u32, segment: u32) {
  let next = pickAt(current.index + 1u, segment);
  let farthest = atomicLoad(&picks[next]);
  var winner = 0u;
  for (var half = 0u; half < 2u; half++) { // unroll
    let positions = current.chunkStart + block * 8u + half * 4u + vec4u(0u, 1u, 2u, 3u);
    winner = max(winner, greatest(select(vec4u(), ~positions, near[2u * block + half] == vec4u(farthest))));
  }
  if (winner != 0u && farthest != 0u) {
    atomicMax(&picks[next + 1u], winner);
  }
}

fn run(invocation: u32) {
  if (current.phase == FETCH) {
    if (invocation < current.segmentCount * current.dims) {
      fetch(invocation / current.dims, invocation % current.dims);
    }
  } else if (invocation < current.chunkCount / 8u) {
    if (current.phase == UPDATE) {
      update(invocation, segments[invocation]);
    } else {
      elect(invocation, segments[invocation]);
    }
  }
}

// What every search shares. A kernel is this piece, fold.wgsl, one traversal and one keep.
//
// A keep defines:
//   struct Settings, struct Keep
//   fn begin(slot: u32) -> Keep                                      from `state` if search.resumes
//   fn judge(keep: ptr<function, Keep>, node: Node) -> u32           SKIP, OPEN or WHOLE
//   fn takeWhole(keep: ptr<function, Keep>, node: Node)
//   fn visit(keep: ptr<function, Keep>, keys: vec4f, quad: Quad)     must ignore a key of FAR
//   fn finish(keep: ptr<function, Keep>, slot: u32)                  to `state`, for good if `isOver`

struct Search {
  dims: u32,
  // Where the batch starts in `queries` and `given`, and in `state`. A query's slot is its place in the batch.
  firstQuery: u32,
  firstState: u32,
  queryCount: u32,
  stateWords: u32,
  // The position of the chunk's first reference, and how many it holds.
  chunkStart: u32,
  chunkCount: u32,
  // The chunk's leaves rounded up to a power of two; for dense tiles, the range of blocks to read.
  leafSpan: u32,
  firstBlock: u32,
  endBlock: u32,
  // For staged tiles: the queries of a workgroup, a power of two from 8 to its size.
  tileQueries: u32,
  firstSummary: u32,
  // Whether `state` holds what was kept so far, and whether no references come after these.
  resumes: u32,
  isLast: u32,
  // For a tree: the nodes that a walk may look at, and whether it goes on from a pause.
  budget: u32,
  continues: u32,
  // Whether the queries are some of the references, so that one with no position is padding.
  isSelection: u32,
}

var<uniform> search: Search;
var<uniform> settings: Settings;
// Blocks of eight points, column by column: one load gives a column of four points.
var<storage, read> queries: array<vec4f>;
var<storage, read> references: array<vec4f>;
// Blocked in the same way. Tag 0 is the row.
var<storage, read> tags: array<vec4u>;
// GIVEN words a query. Word 0 is its own position among the references, or NONE.
var<storage, read_write> given: array<atomic<u32>>;
var<storage, read_write> state: array<u32>;
var<private> isOver: bool;

const NONE = 0xffffffffu;
// The key of a pair that does not count: a point with itself, or padding.
const FAR = 0x1.fffffep127f;
// The bits of the largest key that does count.
const UNBOUNDED = 0x7f7ffffeu;

const SKIP = 0u;
const OPEN = 1u;
const WHOLE = 2u;

// Four references side by side.
struct Quad {
  positions: vec4u,
  tags: array<vec4u, TAGS>,
}

// A subtree as one query sees it: no pair's key is below `near` or above `far`.
struct Node {
  near: f32,
  far: f32,
  firstPosition: u32,
  count: u32,
  lowestRow: u32,
  summaries: array<u32, max(SUMMARIES, 1u)>,
}

fn givenWord(slot: u32, word: u32) -> u32 {
  return atomicLoad(&given[(search.firstQuery + slot) * GIVEN + word]);
}

fn stateAt(slot: u32) -> u32 {
  return (search.firstState + slot) * search.stateWords;
}

// A loop that rotates the keeps reaches each at a constant index, so they stay in registers, yet its
// body is compiled once. Unrolled, a keep with many loads takes seconds to compile.
fn rotated(keeps: array<Keep, QUERIES>, last: Keep) -> array<Keep, QUERIES> {
  var turned: array<Keep, QUERIES>;
  for (var q = 0u; q < QUERIES; q++) { // unroll
    turned[q] = keeps[(q + 1u) % QUERIES];
  }
  turned[QUERIES - 1u] = last;
  return turned;
}

fn beginAll(firstSlot: u32) -> array<Keep, QUERIES> {
  var keeps: array<Keep, QUERIES>;
  for (var q = 0u; q < QUERIES; q++) {
    keeps = rotated(keeps, begin(firstSlot + q));
  }
  return keeps;
}

fn finishAll(all: array<Keep, QUERIES>, firstSlot: u32, pauses: bool) {
  isOver = (search.isLast == 1u) & !pauses;
  var keeps = all;
  for (var q = 0u; q < QUERIES; q++) {
    var keep = keeps[0];
    finish(&keep, firstSlot + q);
    keeps = rotated(keeps, keep);
  }
}

fn loadQuad(block: u32, half: u32) -> Quad {
  var quad: Quad;
  quad.positions = search.chunkStart + block * 8u + half * 4u + vec4u(0u, 1u, 2u, 3u);
  for (var tag = 0u; tag < TAGS; tag++) { // unroll
    quad.tags[tag] = tags[(block * TAGS + tag) * 2u + half];
  }
  return quad;
}

fn maskKeys(keys: vec4f, quad: Quad, own: u32) -> vec4f {
  let ignored = (quad.positions == vec4u(own)) | (quad.positions >= vec4u(search.chunkStart + search.chunkCount));
  return select(keys, vec4f(FAR), ignored);
}

fn least(values: vec4u) -> u32 {
  return min(min(values.x, values.y), min(values.z, values.w));
}

fn total(values: vec4f) -> f32 {
  return (values.x + values.y) + (values.z + values.w);
}

// A pair is (row, key's bits). Nearer comes first, then the lower row.
fn precedes(a: vec2u, b: vec2u) -> bool {
  return a.y < b.y + u32(a.x < b.x);
}

fn firstPair(rows: vec4u, keys: vec4u) -> vec2u {
  let key = least(keys);
  return vec2u(least(select(vec4u(NONE), rows, keys == vec4u(key))), key);
}

// No pair in the subtree precedes this one. Its row is what keeps piles of duplicates cheap.
fn bestPossible(node: Node) -> vec2u {
  return vec2u(node.lowestRow, bitcast<u32>(node.near));
}

// The steps around the searches of DBSCAN. A cell is a subtree so small that all its points are within
// the radius of each other. `members` has a member's own position, and NONE for other points.
// include ../columns/words.wgsl
// include ../columns/keys.wgsl
// include ../columns/sets.wgsl

var<uniform> count: u32;
var<uniform> dims: u32;
var<uniform> leafSpan: u32;
// No cell's diagonal has a greater key.
var<uniform> widestKey: f32;
var<uniform> minPoints: u32;
// What a member has within the radius, itself counted.
var<uniform> needed: f32;
var<uniform> isWeighted: u32;
// Where the marks start in the table.
var<uniform> marks: u32;

var<storage, read> nodes: array<f32>;
// For each leaf, the leaves of the largest cell that it is in, or zero.
var<storage, read_write> cells: array<u32>;
var<storage, read_write> members: array<u32>;
var<storage, read_write> mustCount: array<u32>;
var<storage, read> askers: array<u32>;
var<storage, read> sums: array<f32>;
var<storage, read> weights: array<f32>;
var<storage, read> rows: array<u32>;
// The lowest member of each subtree.
var<storage, read> lowest: array<u32>;
var<storage, read> nearest: array<u32>;
var<storage, read_write> founders: array<u32>;
var<storage, read_write> groups: array<u32>;
var<storage, read_write> isMember: array<u32>;

fn nodeOf(leaf: u32, leaves: u32) -> u32 {
  return 2u * (leaf & (0u - leaves)) + leaves - 1u;
}

// Only a full subtree has a mark.
fn isFull(leaf: u32, leaves: u32) -> bool {
  return ((leaf & (0u - leaves)) + leaves) * 8u <= count;
}

fn findCells(at: u32) { // step
  let corner = (dims / 4u + 1u) * 4u;
  var found = 0u;
  for (var leaves = 1u; leaves <= leafSpan && isFull(at, leaves); leaves *= 2u) {
    let low = 2u * corner * nodeOf(at, leaves);
    var key = 0.0;
    for (var column = 0u; column < dims; column++) {
      key = foldGap(key, nodes[low + corner + column] - nodes[low + column]);
    }
    if (key > widestKey) {
      break;
    }
    found = leaves;
  }
  cells[at] = found;
}

// The points of a full cell are members with no search.
fn takeFullCells(at: u32) { // step
  let isIn = 8u * cells[at / 8u] >= minPoints;
  members[at] = select(NONE, at, isIn);
  mustCount[at] = u32(!isIn);
}

fn takeCounted(at: u32) { // step
  let position = askers[at];
  if (position != NONE) {
    var own = 1.0;
    if (isWeighted == 1u) {
      own = weights[rows[position]];
    }
    members[position] = select(NONE, position, sums[at] + own >= needed);
  }
}

fn markCells(at: u32) { // step
  if (cells[at] != 0u) {
    atomicStore(&table[marks + nodeOf(at, cells[at])], 1u);
  }
}

// Joins a leaf's members to the lowest member of the largest marked subtree above it.
fn joinMarked(at: u32) { // step
  var anchor = NONE;
  for (var leaves = 1u; leaves <= leafSpan && isFull(at, leaves); leaves *= 2u) {
    if (atomicLoad(&table[marks + nodeOf(at, leaves)]) == 1u) {
      anchor = lowest[nodeOf(at, leaves)];
    }
  }
  for (var position = 8u * at; position < 8u * at + 8u && anchor != NONE; position++) {
    if (members[position] != NONE) {
      _ = join(rootOf(anchor), rootOf(position));
    }
  }
}

fn groupMembers(at: u32) { // step
  var root = NONE;
  if (members[at] != NONE) {
    root = rootOf(at);
  }
  founders[rows[at]] = root;
  groups[rows[at]] = nearest[2u * at];
}

fn groupOthers(at: u32) { // step
  let other = groups[at];
  groups[at] = founders[select(other, at, other == NONE)];
  isMember[at] = u32(founders[at] != NONE);
}

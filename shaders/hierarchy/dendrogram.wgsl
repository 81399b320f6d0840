// The single-linkage dendrogram of a tree whose edges are numbered lightest first. Edge i is merge i.
// include ../columns/words.wgsl
// include floats.wgsl

var<uniform> pointCount: u32;
// The vertices of all levels share one numbering, the points first. These start this level and the next.
var<uniform> level: u32;
var<uniform> levelStart: u32;
var<uniform> nextStart: u32;

var<storage, read> ones: array<u32>; // own row
var<storage, read> others: array<u32>; // own row
// A level's edges: the number of each, and its two vertices within the level. Spare rows are zeros.
var<storage, read_write> edges: array<u32>; // own row
var<storage, read_write> nextEdges: array<u32>;
// For each level, the vertices and the edges that it has handed on. Their order is a race, and shows in no result.
var<storage, read_write> handedOn: array<atomic<u32>>;
var<storage, read_write> links: array<u32>;
// For each vertex: its lightest edge, the vertex of the next level that holds it, and the points below its chain.
var<storage, read_write> lightest: array<atomic<u32>>;
var<storage, read_write> holders: array<u32>;
var<storage, read_write> totals: array<atomic<u32>>;
// For each edge: the vertex whose chain it is in, and the points of the chains that end at it.
var<storage, read_write> chains: array<u32>;
var<storage, read_write> weights: array<atomic<u32>>;
// The edges by chain, with their chains and the prefix sums of their weights.
var<storage, read> order: array<u32>;
var<storage, read> keys: array<u32>;
var<storage, read> sums: array<u32>;
// For each chain, the sum at its start.
var<storage, read_write> bases: array<u32>;
var<storage, read_write> parents: array<u32>;
var<storage, read_write> sizes: array<u32>;
var<storage, read_write> lows: array<atomic<u32>>;
var<storage, read_write> highs: array<atomic<u32>>;
var<storage, read> heights: array<u32>; // own row
var<storage, read_write> matrix: array<u32>; // own row

fn startContraction(at: u32) { // step
  edges[3u * at] = at;
  edges[3u * at + 1u] = ones[at];
  edges[3u * at + 2u] = others[at];
  atomicMin(&lightest[ones[at]], at);
  atomicMin(&lightest[others[at]], at);
}

fn isLightest(edge: u32, vertex: u32) -> bool {
  return atomicLoad(&lightest[levelStart + vertex]) == edge;
}

// Links each vertex along its lightest edge. Where two share theirs, one is a root and founds a vertex.
fn hookVertices(at: u32) { // step
  let edge = edges[3u * at];
  let one = edges[3u * at + 1u];
  let other = edges[3u * at + 2u];
  if (one == other) {
    return;
  }
  if (isLightest(edge, other)) {
    links[other] = one;
    if (isLightest(edge, one)) {
      links[one] = one;
      holders[levelStart + one] = nextStart + atomicAdd(&handedOn[2u * level], 1u);
    }
  } else if (isLightest(edge, one)) {
    links[one] = other;
  }
}

// Also records it, if this edge is the one that hooked the vertex.
fn holderOf(edge: u32, vertex: u32) -> u32 {
  let holder = holders[levelStart + links[vertex]];
  if (isLightest(edge, vertex) & (links[vertex] != vertex)) {
    holders[levelStart + vertex] = holder;
  }
  return holder;
}

fn contractEdges(at: u32) { // step
  if (edges[3u * at + 1u] == edges[3u * at + 2u]) {
    return;
  }
  let edge = edges[3u * at];
  let one = holderOf(edge, edges[3u * at + 1u]);
  let other = holderOf(edge, edges[3u * at + 2u]);
  if (one == other) {
    chains[edge] = one;
    return;
  }
  let row = atomicAdd(&handedOn[2u * level + 1u], 1u);
  nextEdges[3u * row] = edge;
  nextEdges[3u * row + 1u] = one - nextStart;
  nextEdges[3u * row + 2u] = other - nextStart;
  atomicMin(&lightest[one], edge);
  atomicMin(&lightest[other], edge);
}

// The first vertex that holds the edge and merges after it. The last vertex has NONE, and so ends the climb.
fn climbToChain(at: u32) { // step
  var vertex = chains[at];
  while (atomicLoad(&lightest[vertex]) < at) {
    vertex = holders[vertex];
  }
  chains[at] = vertex;
}

// A chain ends at an edge in a chain of a higher level, so a level's totals are complete when its turn comes.
fn addUpChains(at: u32) { // step
  let edge = atomicLoad(&lightest[levelStart + at]);
  if (edge != NONE) {
    let points = select(atomicLoad(&totals[levelStart + at]), 1u, levelStart == 0u);
    atomicAdd(&weights[edge], points);
    atomicAdd(&totals[chains[edge]], points);
  }
}

fn markChainStarts(at: u32) { // step
  if (at == 0u || keys[at - 1u] != keys[at]) {
    bases[keys[at]] = sums[at];
  }
}

fn followChains(at: u32) { // step
  let edge = order[at];
  let chain = keys[at];
  var parent = atomicLoad(&lightest[chain]);
  if (at + 2u < pointCount && keys[at + 1u] == chain) {
    parent = order[at + 1u];
  }
  parents[pointCount + edge] = parent;
  sizes[edge] = sums[at] - bases[chain] + atomicLoad(&weights[edge]);
}

// For each node but the root.
fn reportToParents(at: u32) { // step
  if (at < pointCount) {
    parents[at] = atomicLoad(&lightest[at]);
  }
  atomicMin(&lows[parents[at]], at);
  atomicMax(&highs[parents[at]], at);
}

// Writes whole × 2^power as a 64-bit float.
fn writeDouble(entry: u32, whole: u32, power: i32) {
  let zeros = countLeadingZeros(whole | 1u);
  let fraction = (whole << zeros) << 1u;
  matrix[2u * entry] = fraction << 20u;
  matrix[2u * entry + 1u] = select((u32(1054 + power - i32(zeros)) << 20u) | (fraction >> 12u), 0u, whole == 0u);
}

fn writeLinkageMatrix(at: u32) { // step
  let height = heights[at];
  writeDouble(4u * at, atomicLoad(&lows[at]), 0);
  writeDouble(4u * at + 1u, atomicLoad(&highs[at]), 0);
  writeDouble(4u * at + 2u, select(mantissaOf(height), 0u, height == 0u), exponentOf(height) - 23);
  writeDouble(4u * at + 3u, sizes[at], 0);
}

// The condensed tree of a dendrogram. Heights are the bits of floats, which order as the floats do.
// include ../columns/words.wgsl
// include floats.wgsl

var<uniform> pointCount: u32;
var<uniform> minClusterSize: u32;

// The dendrogram.
var<storage, read> parents: array<u32>;
var<storage, read> lows: array<u32>;
var<storage, read> highs: array<u32>;
var<storage, read> heights: array<u32>;
var<storage, read> sizes: array<u32>;
// For each merge: 1 if it parts two clusters, and the prefix sums of that.
var<storage, read_write> splits: array<u32>;
var<storage, read> splitsBelow: array<u32>;
var<storage, read> splitCount: array<u32>;
// For each merge, the first large one at or above it; and for a large one, the top merge of its cluster.
var<storage, read_write> anchors: array<u32>;
var<storage, read_write> tops: array<u32>;
// For a top merge its cluster, and NONE for the others.
var<storage, read_write> numbers: array<u32>;
// For each cluster.
var<storage, read_write> clusterParents: array<u32>;
var<storage, read_write> clusterSizes: array<u32>;
var<storage, read_write> births: array<u32>;
var<storage, read_write> leastExits: array<atomic<u32>>;
// Three words, the lowest first: the sum of 1 / exit − 1 / birth over the points that it is the last to
// hold, times 2^(63 + the exponent of its least exit). The highest bit says that one leaves at zero.
var<storage, read_write> spans: array<atomic<u32>>;
// For each point.
var<storage, read_write> lastClusters: array<u32>;
var<storage, read_write> exits: array<u32>;

fn isLarge(node: u32) -> bool {
  return node >= pointCount && sizes[node - pointCount] >= minClusterSize;
}

fn flagSplits(at: u32) { // step
  splits[at] = u32(isLarge(lows[at]) & isLarge(highs[at]) & (heights[at] != 0u));
}

// The root counts as large, whatever its size.
fn linkMergesUpward(at: u32) { // step
  let parent = parents[pointCount + at];
  anchors[at] = at;
  tops[at] = at;
  if (parent == NONE) {
    return;
  }
  if (sizes[at] < minClusterSize) {
    anchors[at] = parent;
  } else if (splits[parent] == 0u) {
    tops[at] = parent;
  }
}

// From the highest split down, the lower node first.
fn numberTopMerges(at: u32) { // step
  let parent = parents[pointCount + at];
  numbers[at] = select(NONE, 0u, parent == NONE);
  if (parent != NONE && splits[parent] == 1u) {
    numbers[at] = 2u * (splitCount[0] - splitsBelow[parent]) - u32(lows[parent] == pointCount + at);
  }
}

fn describeCondensed(at: u32) { // step
  let cluster = numbers[at];
  if (cluster == NONE) {
    return;
  }
  clusterSizes[cluster] = sizes[at];
  clusterParents[cluster] = NONE;
  if (cluster > 0u) {
    let parent = parents[pointCount + at];
    clusterParents[cluster] = numbers[tops[parent]];
    births[cluster] = heights[parent];
  }
}

fn findExits(at: u32) { // step
  let merge = anchors[parents[at]];
  let cluster = numbers[tops[merge]];
  let height = heights[merge];
  lastClusters[at] = cluster;
  exits[at] = height;
  if ((height != 0u) & (height < atomicLoad(&leastExits[cluster]))) {
    atomicMin(&leastExits[cluster], height);
  }
}

// The two words of 2^(63 + unit) / height, where the height is at least 2^unit.
fn highOfInverse(height: u32, unit: i32) -> u32 {
  let shift = u32(exponentOf(height) - unit);
  return select(binaryPlaces(1u << 22u, mantissaOf(height)) >> (shift & 31u), 0u, shift > 31u);
}

// The remainder of the high word is small, so it may be found modulo 2³². Less than 2⁹ is dropped.
fn lowOfInverse(height: u32, unit: i32, high: u32) -> u32 {
  let power = 54 + unit - exponentOf(height);
  let dividend = select(0u, 1u << (u32(power) & 31u), (power >= 0) & (power < 32));
  return binaryPlaces(dividend - high * mantissaOf(height), mantissaOf(height));
}

// Gives the carry.
fn addToSpan(word: u32, amount: u32) -> u32 {
  return u32(atomicAdd(&spans[word], amount) > ~amount);
}

// In integers, so that the order of the sum does not matter and nothing cancels.
fn addUpSpans(at: u32) { // step
  let cluster = lastClusters[at];
  let height = exits[at];
  if (height == 0u) {
    atomicOr(&spans[3u * cluster + 2u], SIGN);
    return;
  }
  let unit = exponentOf(atomicLoad(&leastExits[cluster]));
  var high = highOfInverse(height, unit);
  var low = lowOfInverse(height, unit, high);
  if (cluster > 0u) {
    let birthHigh = highOfInverse(births[cluster], unit);
    let birthLow = lowOfInverse(births[cluster], unit, birthHigh);
    high -= birthHigh + u32(low < birthLow);
    low -= birthLow;
  }
  if (addToSpan(3u * cluster + 1u, high + addToSpan(3u * cluster, low)) == 1u) {
    atomicAdd(&spans[3u * cluster + 2u], 1u);
  }
}

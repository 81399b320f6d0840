// What each subtree knows of its points' tags, from the leaves up. Nodes are numbered as in tree.wgsl.
// include ../columns/words.wgsl
// include ../columns/join.wgsl

var<uniform> runLength: u32;
var<uniform> count: u32;
var<uniform> tagCount: u32;
var<uniform> width: u32;
// Four bits for each summary: which tag it is of, and by which operator.
var<uniform> tagsOf: u32;
var<uniform> operators: u32;
// An invocation joins subtrees of the first size, level by level, into one of the second.
var<uniform> doneLeaves: u32;
var<uniform> topLeaves: u32;

var<storage, read> tags: array<u32>; // own run
var<storage, read_write> summaries: array<u32>;

fn summarizeLeaves(at: u32) { // step
  let size = min(8u, count - 8u * at);
  for (var i = 0u; i < width; i++) {
    let start = inBlocks(8u * at, (tagsOf >> (4u * i)) & 15u, tagCount);
    var value = tags[start];
    for (var lane = 1u; lane < size; lane++) {
      value = joined((operators >> (4u * i)) & 15u, value, tags[start + lane]);
    }
    summaries[2u * at * width + i] = value;
  }
}

fn summarizeLevels(at: u32) { // step
  let stop = min((at + 1u) * topLeaves, (count + 7u) / 8u);
  for (var half = doneLeaves; half < topLeaves; half *= 2u) {
    for (var leaf = at * topLeaves; leaf < stop; leaf += 2u * half) {
      for (var i = 0u; i < width; i++) {
        let word = (2u * (leaf + half) - 1u) * width + i;
        var value = summaries[word - half * width];
        if (leaf + half < stop) {
          value = joined((operators >> (4u * i)) & 15u, value, summaries[word + half * width]);
        }
        summaries[word] = value;
      }
    }
  }
}

// Lays out the words that a search gives its queries, or tags its references with.
// include ../columns/words.wgsl

var<uniform> count: u32;
var<uniform> width: u32;
var<uniform> word: u32;
var<uniform> isInBlocks: u32;
// As ORIGINS in src/backend/search/plan.ts.
var<uniform> origin: u32;
var<uniform> constant: u32;

var<storage, read> source: array<u32>;
var<storage, read> indices: array<u32>; // own row
var<storage, read_write> words: array<u32>; // own row

// For padding too.
fn placeWords(at: u32) { // step
  var value = constant;
  if (at < count) {
    if (origin == 1u) {
      value = at;
    } else if (origin == 2u) {
      value = indices[at];
    } else if (origin == 3u && indices[at] != NONE) {
      value = source[indices[at]];
    }
  }
  words[select(at * width + word, inBlocks(at, word, width), isInBlocks == 1u)] = value;
}

// Adds up runs of counts in 64 bits, low word first: there may be more than 2³² pairs.

var<uniform> runLength: u32;
var<uniform> count: u32;
var<uniform> lowWord: u32;
var<uniform> isWide: u32;

var<storage, read> values: array<u32>; // own run
var<storage, read_write> sums: array<u32>; // own row

fn addUpWide(at: u32) { // step
  var low = 0u;
  var high = 0u;
  for (var row = at * runLength; row < min((at + 1u) * runLength, count); row++) {
    let value = values[2u * row + lowWord];
    low += value;
    high += u32(low < value) + isWide * values[2u * row + 1u];
  }
  sums[2u * at] = low;
  sums[2u * at + 1u] = high;
}

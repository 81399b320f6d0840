// One digit of a stable radix sort. Each invocation counts, and then moves, a run of keys.
// include words.wgsl

const DIGITS = 256u;

var<uniform> runLength: u32;
var<uniform> count: u32;
var<uniform> runs: u32;
var<uniform> shift: u32;
// Of the values that `makeKeys` reads: their words, which of them is wanted, and its sign bit if any.
var<uniform> width: u32;
var<uniform> word: u32;
var<uniform> signBit: u32;
var<uniform> descends: u32;

var<storage, read> values: array<u32>; // own row
var<storage, read_write> made: array<u32>; // own row
var<storage, read> keys: array<u32>; // own run
var<storage, read> items: array<u32>; // own run
// A run's own counters, close together.
var<storage, read_write> counters: array<u32>; // own row
// By digit and then by run, so that their prefix sums are the `starts`.
var<storage, read_write> counts: array<u32>;
var<storage, read> starts: array<u32>;
var<storage, read_write> sortedKeys: array<u32>; // paged
var<storage, read_write> sortedItems: array<u32>; // paged

// Floats order like their bits once the negative ones are inverted and the others get the sign bit.
fn makeKeys(at: u32) { // step
  let bits = values[at * width + word];
  let isNegative = values[at * width + width - 1u] > SIGN;
  let key = select(bits | signBit, ~bits, isNegative);
  made[at] = select(key, ~key, descends == 1u);
}

fn countDigits(at: u32) { // step
  for (var digit = 0u; digit < DIGITS; digit++) {
    counters[at * DIGITS + digit] = 0u;
  }
  let stop = min((at + 1u) * runLength, count);
  for (var row = at * runLength; row < stop; row++) {
    counters[at * DIGITS + (keys[row] >> shift) % DIGITS] += 1u;
  }
  for (var digit = 0u; digit < DIGITS; digit++) {
    counts[digit * runs + at] = counters[at * DIGITS + digit];
  }
}

fn moveByDigit(at: u32) { // step
  for (var digit = 0u; digit < DIGITS; digit++) {
    counters[at * DIGITS + digit] = starts[digit * runs + at];
  }
  let stop = min((at + 1u) * runLength, count);
  for (var row = at * runLength; row < stop; row++) {
    let key = keys[row];
    let counter = at * DIGITS + (key >> shift) % DIGITS;
    let place = counters[counter];
    counters[counter] = place + 1u;
    if (onPage(place)) {
      sortedKeys[place] = key;
      sortedItems[place] = items[row];
    }
  }
}

// Adds a chunk's segments to the totals, for one quad of one centre.

// Segments are added in bundles, so that no sum has many terms.
const BUNDLE = 64u;

var<storage, read> partials: array<vec4f>;
var<storage, read_write> totals: array<vec4f>;

fn run(invocation: u32) {
  let tableSize = batch.capacity * quadCount();
  let member = invocation / tableSize;
  if (member >= batch.runCount || runs[member].phase != RUNNING) {
    return;
  }
  let entry = member * batch.segmentCount * tableSize + invocation % tableSize;
  var total = vec4f();
  for (var first = 0u; first < batch.segmentCount; first += BUNDLE) {
    var bundle = vec4f();
    for (var segment = first; segment < min(first + BUNDLE, batch.segmentCount); segment++) {
      bundle += partials[entry + segment * tableSize];
    }
    total += bundle;
  }
  totals[invocation] += total;
}

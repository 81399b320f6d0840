// One level of the tree that sums a chunk's segments, for one quad of one centre. A bundle of tables that are
// `spacing` apart is summed into its first, and the last bundle of all into the totals.

var<storage, read_write> partials: array<vec4f>;
var<storage, read_write> totals: array<vec4f>;

fn run(invocation: u32) {
  let tableSize = batch.capacity * quadCount();
  let reach = BUNDLE * batch.spacing;
  let bundles = (batch.segmentCount + reach - 1u) / reach;
  let member = invocation / tableSize / bundles;
  if (member >= batch.runCount || runs[member].phase != batch.phase) {
    return;
  }
  let entry = member * batch.segmentCount * tableSize + invocation % tableSize;
  let first = invocation / tableSize % bundles * reach;
  var total = vec4f();
  for (var segment = first; segment < min(first + reach, batch.segmentCount); segment += batch.spacing) {
    total += partials[entry + segment * tableSize];
  }
  if (bundles == 1u) {
    totals[invocation] += total;
  } else {
    partials[entry + first * tableSize] = total;
  }
}

// For each entry of one chunk of neighbour lists whose neighbour's own list is in another chunk:
// whether that list holds the point, or with `shares` how many rows the two lists have in common.

struct Comparison {
  width: u32,
  firstRow: u32,
  // The entries of this dispatch, counted from the start of the chunk.
  firstEntry: u32,
  endEntry: u32,
  tableStart: u32,
  tableCount: u32,
  shares: u32,
}

var<uniform> comparison: Comparison;
var<storage, read> entries: array<u32>;
// The lists of both chunks. With `shares`, each list is ascending.
var<storage, read> lists: array<u32>;
var<storage, read> table: array<u32>;
var<storage, read_write> counts: array<u32>;

fn run(invocation: u32) {
  let entry = comparison.firstEntry + invocation;
  if (entry >= comparison.endEntry) {
    return;
  }
  let neighbor = entries[entry] - comparison.tableStart;
  if (neighbor >= comparison.tableCount) {
    return;
  }
  let width = comparison.width;
  let row = entry / width;
  var theirs = neighbor * width;
  let end = theirs + width;
  var count = 0u;
  if (comparison.shares == 1u) {
    var ours = row * width;
    while ((theirs < end) & (ours < (row + 1u) * width)) {
      let our = lists[ours];
      let their = table[theirs];
      count += u32(our == their);
      ours += u32(our <= their);
      theirs += u32(their <= our);
    }
  } else {
    for (; (theirs < end) & (count == 0u); theirs++) {
      count = u32(table[theirs] == comparison.firstRow + row);
    }
  }
  counts[entry] = count;
}

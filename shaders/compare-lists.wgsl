// Compares each point's list of neighbours with those neighbours' own lists. All is in row order.

var<uniform> width: u32;

var<storage, read> lists: array<u32>; // own row
var<storage, read> ascending: array<u32>; // own row
// The same lists, or the same ascending ones.
var<storage, read> others: array<u32>; // paged
var<storage, read> flags: array<u32>; // own row
var<storage, read_write> result: array<u32>; // own row

fn flagMutual(at: u32) { // step
  for (var entry = at * width; entry < (at + 1u) * width; entry++) {
    let neighbor = lists[entry];
    if (onPage(neighbor)) {
      var theirs = neighbor * width;
      while (theirs < (neighbor + 1u) * width && others[theirs] != at) {
        theirs++;
      }
      result[entry] = u32(theirs < (neighbor + 1u) * width);
    }
  }
}

fn countMutual(at: u32) { // step
  var sum = 0u;
  for (var entry = at * width; entry < (at + 1u) * width; entry++) {
    sum += flags[entry];
  }
  result[at] = sum;
}

fn sortLists(at: u32) { // step
  for (var entry = at * width; entry < (at + 1u) * width; entry++) {
    var hole = entry;
    for (; hole > at * width && result[hole - 1u] > lists[entry]; hole--) {
      result[hole] = result[hole - 1u];
    }
    result[hole] = lists[entry];
  }
}

fn countShared(at: u32) { // step
  for (var entry = at * width; entry < (at + 1u) * width; entry++) {
    let neighbor = lists[entry];
    if (onPage(neighbor)) {
      var ours = at * width;
      var theirs = neighbor * width;
      var sum = 0u;
      while ((ours < (at + 1u) * width) & (theirs < (neighbor + 1u) * width)) {
        let our = ascending[ours];
        let their = others[theirs];
        sum += u32(our == their);
        ours += u32(our <= their);
        theirs += u32(their <= our);
      }
      result[entry] = sum;
    }
  }
}

// Components of a graph, and their numbers.
// include words.wgsl
// include sets.wgsl

var<uniform> width: u32;

// `width` other ends for each row, and 1 for each of them that counts.
var<storage, read> ends: array<u32>; // own row
var<storage, read> isEdge: array<u32>; // own row
var<storage, read_write> roots: array<u32>; // own row
var<storage, read> groups: array<u32>; // own row
var<storage, read_write> firsts: array<atomic<u32>>;
var<storage, read_write> flags: array<u32>; // own row
var<storage, read> numbers: array<u32>;
var<storage, read_write> labels: array<u32>; // own row
var<storage, read_write> sizes: array<atomic<u32>>;

fn linkEdges(at: u32) { // step
  for (var entry = at * width; entry < (at + 1u) * width; entry++) {
    if (isEdge[entry] == 1u) {
      _ = join(rootOf(at), rootOf(ends[entry]));
    }
  }
}

fn findRoots(at: u32) { // step
  roots[at] = rootOf(at);
}

fn findFirstRows(at: u32) { // step
  let group = groups[at];
  if (group != NONE && at < atomicLoad(&firsts[group])) {
    atomicMin(&firsts[group], at);
  }
}

fn flagFirstRows(at: u32) { // step
  flags[at] = u32(groups[at] != NONE && atomicLoad(&firsts[groups[at]]) == at);
}

fn labelByFirstRow(at: u32) { // step
  labels[at] = NONE;
  if (groups[at] != NONE) {
    labels[at] = numbers[atomicLoad(&firsts[groups[at]])];
  }
}

fn countMembers(at: u32) { // step
  for (var entry = at * width; entry < (at + 1u) * width; entry++) {
    if (groups[entry] != NONE) {
      atomicAdd(&sizes[groups[entry]], 1u);
    }
  }
}

// Pointer jumping, in place. A root links to itself.

// A round shortens every path at least this many times, and no invocation runs long.
const HOPS = 32u;

var<storage, read_write> links: array<atomic<u32>>;

fn jump(at: u32) { // step
  var link = atomicLoad(&links[at]);
  for (var hop = 1u; hop < HOPS; hop++) {
    let above = atomicLoad(&links[link]);
    if (above == link) {
      break;
    }
    link = above;
  }
  atomicStore(&links[at], link);
}

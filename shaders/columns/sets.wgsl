// A union-find that all invocations share. A link only ever falls, so a set's root is its lowest member
// whatever their order.

var<storage, read_write> table: array<atomic<u32>>;

// Climbs from the higher of the two until they meet. Each link on the way is lowered to the other
// side, and whatever it held before is joined in turn, so no invocation ever waits or starts again.
fn join(one: u32, other: u32) -> u32 {
  var high = max(one, other);
  var low = min(one, other);
  while (high != low) {
    let held = atomicMin(&table[high], low);
    let next = select(held, low, held == high);
    high = max(next, low);
    low = min(next, low);
  }
  return low;
}

fn rootOf(member: u32) -> u32 {
  var root = member;
  var link = atomicLoad(&table[root]);
  while (link != root) {
    let above = atomicLoad(&table[link]);
    if (above != link) {
      atomicMin(&table[root], above);
    }
    root = link;
    link = above;
  }
  return root;
}

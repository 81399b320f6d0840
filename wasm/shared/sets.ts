// A union-find that threads share. A link leads to a lower member, so a set's root is its lowest whatever
// their order. Only a root's link needs an atomic: any other may be set to any of its ancestors.

// @inline
export function rootOf(links: usize, member: u32): u32 {
  let root = member;
  let link = load<u32>(links + root * 4);
  while (link !== root) {
    const above = load<u32>(links + link * 4);
    if (above !== link) store<u32>(links + root * 4, above);
    root = link;
    link = above;
  }
  return root;
}

/** Joins the sets of two members, and gives the root of both. */
// @inline
export function join(links: usize, first: u32, second: u32): u32 {
  let low = first;
  let high = second;
  do {
    const one = rootOf(links, low);
    const other = rootOf(links, high);
    low = min(one, other);
    high = max(one, other);
  } while (low !== high && atomic.cmpxchg<u32>(links + high * 4, high, low) !== high);
  return low;
}

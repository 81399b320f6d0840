// A heap in `state`, worst pair on top, sorted at the very end. For lists that registers cannot hold.

struct Keep {
  at: u32,
  top: vec2u,
}

fn begin(slot: u32) -> Keep {
  let at = stateAt(slot);
  if (search.resumes == 0u) {
    for (var i = 0u; i < settings.count; i++) {
      storePair(at + 2u * i, vec2u(NONE, UNBOUNDED));
    }
  }
  return Keep(at, loadPair(at));
}

fn worst(keep: ptr<function, Keep>) -> vec2u {
  return (*keep).top;
}

fn replaceTop(at: u32, size: u32, pair: vec2u) {
  var hole = 0u;
  while (2u * hole + 1u < size) {
    let first = 2u * hole + 1u;
    let left = loadPair(at + 2u * first);
    let right = loadPair(at + 2u * min(first + 1u, size - 1u));
    let goesRight = precedes(left, right);
    let child = select(left, right, goesRight);
    if (!precedes(pair, child)) {
      break;
    }
    storePair(at + 2u * hole, child);
    hole = first + u32(goesRight);
  }
  storePair(at + 2u * hole, pair);
}

fn insert(keep: ptr<function, Keep>, pair: vec2u) {
  replaceTop((*keep).at, settings.count, pair);
  (*keep).top = loadPair((*keep).at);
}

fn finish(keep: ptr<function, Keep>, slot: u32) {
  let at = (*keep).at;
  for (var size = (settings.count - 1u) * u32(isOver); size > 0u; size--) {
    let last = loadPair(at + 2u * size);
    storePair(at + 2u * size, loadPair(at));
    replaceTop(at, size, last);
  }
}

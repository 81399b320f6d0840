// Walks the implicit k-d tree, nearer child first, for QUERIES neighbouring queries at once.
// A walk that has used up its budget pauses, so that no dispatch runs long. The last three given words
// hold its place, and in the first query a flag that tells the host.

// In-order, NODE_QUADS quads for the box's low corner and as many for the high one. Their last
// lanes hold the split value, and the lowest row above five bits of axis.
var<storage, read> nodes: array<vec4u>;
var<storage, read> summaries: array<u32>;

// The subtree of `leaves` leaves from `first`. A set bit of `pending` is the size of a sibling that
// is still to be seen, so the walk needs no stack. It is over when `leaves` is zero.
struct Walk {
  first: u32,
  leaves: u32,
  pending: u32,
}

fn nextSubtree(walk: Walk) -> Walk {
  let leaves = walk.pending & (0u - walk.pending);
  return Walk((walk.first & (0u - leaves)) ^ leaves, leaves, walk.pending ^ leaves);
}

fn descend(walk: Walk, right: bool) -> Walk {
  let leaves = walk.leaves >> 1u;
  return Walk(walk.first + select(0u, leaves, right), leaves, walk.pending | leaves);
}

fn isPadding(own: u32) -> bool {
  return (search.isSelection == 1u) & (own == NONE);
}

fn run(invocation: u32) {
  let firstSlot = invocation * QUERIES;
  if (firstSlot >= search.queryCount || isPadding(givenWord(firstSlot, 0u))) {
    return;
  }
  let place = (search.firstQuery + firstSlot + 1u) * GIVEN - 3u;
  let pausedAt = atomicLoad(&given[place]);
  if ((search.continues == 1u) & (pausedAt == 0u)) {
    return;
  }
  var places: array<array<f32, DIMS>, QUERIES>;
  var owns: array<u32, QUERIES>;
  var asks: array<bool, QUERIES>;
  var keeps = beginAll(firstSlot);
  for (var q = 0u; q < QUERIES; q++) { // unroll
    let query = search.firstQuery + firstSlot + q;
    for (var column = 0u; column < DIMS; column++) { // unroll
      places[q][column] = queries[((query >> 3u) * DIMS + column) * 2u + ((query >> 2u) & 1u)][query & 3u];
    }
    owns[q] = givenWord(firstSlot + q, 0u);
    asks[q] = (firstSlot + q < search.queryCount) & !isPadding(owns[q]);
  }

  // Starting at the query's own leaf saves the way down, and gives a tight bound at once.
  let home = owns[0] - search.chunkStart;
  var walk = Walk(0u, search.leafSpan, 0u);
  if (search.continues == 1u) {
    let leaves = pausedAt & (0u - pausedAt);
    walk = Walk((pausedAt - leaves) / 2u, leaves, atomicLoad(&given[place + 1u]));
  } else if (home < search.chunkCount) {
    walk = Walk(home >> 3u, 1u, search.leafSpan - 1u);
  }

  var steps = 0u;
  loop {
    // Two loops, so that the lanes of a subgroup reach their leaves together.
    while (walk.leaves != 0u) {
      steps++;
      if (steps > search.budget) {
        break;
      }
      let index = 2u * walk.first + walk.leaves - 1u;
      var low: array<vec4u, NODE_QUADS>;
      var high: array<vec4u, NODE_QUADS>;
      for (var i = 0u; i < NODE_QUADS; i++) { // unroll
        low[i] = nodes[2u * index * NODE_QUADS + i];
        high[i] = nodes[(2u * index + 1u) * NODE_QUADS + i];
      }
      let rowAndAxis = high[NODE_QUADS - 1u].w;
      let start = min(walk.first * 8u, search.chunkCount);
      var node: Node;
      node.firstPosition = search.chunkStart + start;
      node.count = min(walk.leaves * 8u, search.chunkCount - start);
      node.lowestRow = rowAndAxis >> 5u;
      for (var i = 0u; i < SUMMARIES; i++) { // unroll
        node.summaries[i] = summaries[(search.firstSummary + index) * SUMMARIES + i];
      }

      var views: array<Node, QUERIES>;
      var verdicts: array<u32, QUERIES>;
      var opens = false;
      for (var q = 0u; q < QUERIES; q++) { // unroll
        var bounds = vec4f();
        for (var column = 0u; column < DIMS; column++) { // unroll
          let below = bitcast<f32>(low[column / 4u][column % 4u]) - places[q][column];
          let above = places[q][column] - bitcast<f32>(high[column / 4u][column % 4u]);
          bounds = foldGaps(bounds, vec4f(max(max(below, above), 0.0), min(below, above), 0.0, 0.0));
        }
        views[q] = node;
        views[q].near = bounds.x;
        views[q].far = bounds.y;
        var keep = keeps[q];
        let counts = (node.count != 0u) & asks[q];
        verdicts[q] = select(SKIP, judge(&keep, views[q]), counts);
        let holdsQuery = owns[q] - node.firstPosition < node.count;
        opens |= (verdicts[q] == OPEN) | ((verdicts[q] == WHOLE) & holdsQuery);
      }

      if (!opens) {
        for (var q = 0u; q < QUERIES; q++) { // unroll
          if (verdicts[q] == WHOLE) {
            var keep = keeps[q];
            takeWhole(&keep, views[q]);
            keeps[q] = keep;
          }
        }
        walk = nextSubtree(walk);
      } else if (walk.leaves == 1u) {
        break;
      } else {
        var along = 0.0;
        for (var column = 0u; column < DIMS; column++) { // unroll
          along = select(along, places[0][column], (rowAndAxis & 31u) == column);
        }
        walk = descend(walk, along > bitcast<f32>(low[NODE_QUADS - 1u].w));
      }
    }
    if ((walk.leaves == 0u) | (steps > search.budget)) {
      break;
    }

    for (var half = 0u; half < 2u; half++) {
      let quad = loadQuad(walk.first, half);
      var columns: array<vec4f, DIMS>;
      for (var column = 0u; column < DIMS; column++) { // unroll
        columns[column] = references[(walk.first * DIMS + column) * 2u + half];
      }
      for (var q = 0u; q < QUERIES; q++) { // unroll
        var keys = vec4f();
        for (var column = 0u; column < DIMS; column++) { // unroll
          keys = foldGaps(keys, columns[column] - places[q][column]);
        }
        var keep = keeps[q];
        visit(&keep, select(vec4f(FAR), maskKeys(keys, quad, owns[q]), asks[q]), quad);
        keeps[q] = keep;
      }
    }
    walk = nextSubtree(walk);
  }

  let pauses = walk.leaves != 0u;
  atomicStore(&given[place], select(0u, 2u * walk.first + walk.leaves, pauses));
  if (pauses) {
    atomicStore(&given[place + 1u], walk.pending);
    atomicStore(&given[GIVEN - 1u], 1u);
  }
  finishAll(keeps, firstSlot, pauses);
}

// Every pair, in register tiles of QUERIES queries by eight references.
// The pair function is a piece from shaders/search/pair/.

fn run(invocation: u32) {
  let firstSlot = invocation * QUERIES;
  if (firstSlot >= search.queryCount) {
    return;
  }
  let query = search.firstQuery + firstSlot;
  let queryAt = (query >> 3u) * search.dims * 2u + ((query >> 2u) & 1u);
  var owns: array<u32, QUERIES>;
  for (var q = 0u; q < QUERIES; q++) { // unroll
    owns[q] = givenWord(firstSlot + q, 0u);
  }
  var keeps = beginAll(firstSlot);

  for (var block = search.firstBlock; block < search.endBlock; block++) {
    let blockAt = block * search.dims * 2u;
    var left: array<Partial, QUERIES>;
    var right: array<Partial, QUERIES>;
    for (var column = 0u; column < search.dims; column++) {
      let weight = weightOf(column);
      let first = references[blockAt + 2u * column];
      let second = references[blockAt + 2u * column + 1u];
      for (var group = 0u; group < QUERY_QUADS; group++) { // unroll
        let values = queries[queryAt + 2u * column + group];
        for (var lane = 0u; lane < 4u; lane++) { // unroll
          left[4u * group + lane] = foldColumn(left[4u * group + lane], first - values[lane], weight);
          right[4u * group + lane] = foldColumn(right[4u * group + lane], second - values[lane], weight);
        }
      }
    }

    for (var half = 0u; half < 2u; half++) {
      let quad = loadQuad(block, half);
      for (var q = 0u; q < QUERIES; q++) { // unroll
        if (firstSlot + q < search.queryCount) {
          var keep = keeps[q];
          visit(&keep, maskKeys(keysOf(either(left[q], right[q], half == 1u)), quad, owns[q]), quad);
          keeps[q] = keep;
        }
      }
    }
  }

  finishAll(keeps, firstSlot, false);
}

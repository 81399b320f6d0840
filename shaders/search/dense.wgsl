// Every pair, in register tiles of QUERIES queries by eight references.
// The pair function is a piece from shaders/search/pair/.
// With STAGED, a workgroup first copies the references' columns to its own memory.

// 2 KiB: small enough for many workgroups to share a compute unit.
const STAGED_COLUMNS = 64u;
var<workgroup> staged: array<vec4f, 2u * STAGED_COLUMNS>;

fn run(invocation: u32) {
  let firstSlot = invocation * QUERIES;
  // Idle invocations stay for the barriers, and read the first query so as to stay in bounds.
  let busy = firstSlot < search.queryCount;
  let query = search.firstQuery + select(0u, firstSlot, busy);
  let queryAt = (query >> 3u) * search.dims * 2u + ((query >> 2u) & 1u);
  var owns: array<u32, QUERIES>;
  var keeps: array<Keep, QUERIES>;
  if (busy) {
    for (var q = 0u; q < QUERIES; q++) { // unroll
      owns[q] = givenWord(firstSlot + q, 0u);
    }
    keeps = beginAll(firstSlot);
  }

  for (var block = search.firstBlock; block < search.endBlock; block++) {
    let blockAt = block * search.dims * 2u;
    var left: array<Partial, QUERIES>;
    var right: array<Partial, QUERIES>;
    for (var start = 0u; start < search.dims; start += STAGED_COLUMNS) {
      let end = min(start + STAGED_COLUMNS, search.dims);
      if (STAGED == 1u) {
        workgroupBarrier();
        for (var i = invocation % WORKGROUP_SIZE; i < 2u * (end - start); i += WORKGROUP_SIZE) {
          staged[i] = references[blockAt + 2u * start + i];
        }
        workgroupBarrier();
      }
      for (var column = start; column < end; column++) {
        let weight = weightOf(column);
        var pair: array<vec4f, 2>;
        for (var half = 0u; half < 2u; half++) { // unroll
          if (STAGED == 1u) {
            pair[half] = staged[2u * (column - start) + half];
          } else {
            pair[half] = references[blockAt + 2u * column + half];
          }
        }
        for (var group = 0u; group < QUERY_QUADS; group++) { // unroll
          let values = queries[queryAt + 2u * column + group];
          for (var lane = 0u; lane < 4u; lane++) { // unroll
            left[4u * group + lane] = foldColumn(left[4u * group + lane], pair[0] - values[lane], weight);
            right[4u * group + lane] = foldColumn(right[4u * group + lane], pair[1] - values[lane], weight);
          }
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

  if (busy) {
    finishAll(keeps, firstSlot, false);
  }
}

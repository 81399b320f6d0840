// Every pair, in tiles that a workgroup shares. The pair function is a piece from shaders/search/pair/.
//
// The workgroup copies a few columns of the tile's queries and references to its own memory, and each
// invocation folds them for four queries by a block of references. The keys then go through the same
// memory to the one invocation that holds each query's keep, and it visits them in order.
// With few queries a tile has few of them, and so more references: there are still many workgroups.

// 8 KiB, so that several workgroups share a compute unit. The references have the first half.
const STAGED_HALF = 4u * WORKGROUP_SIZE;
var<workgroup> staged: array<vec4f, 2u * STAGED_HALF>;

// Where a quad is staged, if each block has 2^shift of them. Blocks are skewed, to be in different banks.
fn stagedAt(quad: u32, shift: u32) -> u32 {
  return quad ^ ((quad >> shift) & 7u);
}

fn run(invocation: u32) {
  let lane = invocation % WORKGROUP_SIZE;
  let tileQueries = search.tileQueries;
  let tileBlocks = STAGED_HALF / tileQueries;
  let columns = min(tileQueries / 2u, 16u);
  let shift = firstTrailingBit(2u * columns);
  let blockQuads = 2u * search.dims;
  // Idle invocations stay for the barriers, and read the last blocks so as to stay in bounds.
  let firstSlot = invocation / WORKGROUP_SIZE * tileQueries;
  let lastQueries = (search.firstQuery + min(firstSlot + tileQueries, search.queryCount) - 1u) / 8u;
  let firstQueries = (search.firstQuery + firstSlot) / 8u;
  let slot = firstSlot + lane;
  let holdsKeep = (lane < tileQueries) & (slot < search.queryCount);
  let queryQuad = lane / tileBlocks;
  let ownBlock = lane % tileBlocks;
  var own = NONE;
  var keep: Keep;
  if (holdsKeep) {
    own = givenWord(slot, 0u);
    keep = begin(slot);
  }

  for (var block = search.firstBlock; block < search.endBlock; block += tileBlocks) {
    var left: array<Partial, 4>;
    var right: array<Partial, 4>;
    for (var start = 0u; start < search.dims; start += columns) {
      // All loads come before the first store, so that they are under way together.
      var loaded: array<vec4f, 8>;
      for (var turn = 0u; turn < 4u; turn++) { // unroll
        let quad = turn * WORKGROUP_SIZE + lane;
        let within = min(2u * start + (quad & (2u * columns - 1u)), blockQuads - 1u);
        let ahead = quad >> shift;
        loaded[turn] = references[min(block + min(ahead, tileBlocks - 1u), search.endBlock - 1u) * blockQuads + within];
        loaded[4u + turn] = queries[min(firstQueries + ahead, lastQueries) * blockQuads + within];
      }
      workgroupBarrier();
      for (var turn = 0u; turn < 4u; turn++) { // unroll
        let at = stagedAt(turn * WORKGROUP_SIZE + lane, shift);
        staged[at] = loaded[turn];
        staged[STAGED_HALF + at] = loaded[4u + turn];
      }
      workgroupBarrier();
      for (var column = 0u; column < min(columns, search.dims - start); column++) {
        let weight = weightOf(start + column);
        let at = stagedAt((ownBlock << shift) + 2u * column, shift);
        let first = staged[at];
        let second = staged[at ^ 1u];
        let values = staged[STAGED_HALF + stagedAt(((queryQuad / 2u) << shift) + 2u * column + queryQuad % 2u, shift)];
        for (var q = 0u; q < 4u; q++) { // unroll
          left[q] = foldColumn(left[q], first - values[q], weight);
          right[q] = foldColumn(right[q], second - values[q], weight);
        }
      }
    }

    workgroupBarrier();
    for (var q = 0u; q < 4u; q++) { // unroll
      let at = 2u * ownBlock * tileQueries + 4u * queryQuad + q;
      staged[at] = keysOf(left[q]);
      staged[at + tileQueries] = keysOf(right[q]);
    }
    workgroupBarrier();
    if (holdsKeep) {
      for (var half = 0u; half < 2u * min(tileBlocks, search.endBlock - block); half++) {
        let quad = loadQuad(block + half / 2u, half % 2u);
        visit(&keep, maskKeys(staged[half * tileQueries + lane], quad, own), quad);
      }
    }
  }

  if (holdsKeep) {
    finishAll(array(keep), slot, false);
  }
}

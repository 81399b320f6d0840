// The nearest reference under a sum of row-normalised distances, one for each view: a run of columns.
// An invocation takes half a block of points through a slab of references, in groups of eight.

struct Slab {
  // 0 adds up each view's distances; 1 weighs them by those sums.
  phase: u32,
  firstBlock: u32,
  blockCount: u32,
  views: u32,
  viewDims: u32,
  referenceCount: u32,
  firstGroup: u32,
  endGroup: u32,
}

var<uniform> slab: Slab;
var<storage, read> blocks: array<vec4f>;
var<storage, read> references: array<vec4f>;
var<storage, read> inverseSums: array<vec4f>;
var<storage, read_write> sums: array<vec4f>;
var<storage, read_write> least: array<vec4f>;
var<storage, read_write> nearest: array<vec4i>;

fn run(invocation: u32) {
  if (invocation >= 2u * slab.blockCount) {
    return;
  }
  let dims = slab.views * slab.viewDims;
  let pointsAt = (slab.firstBlock + invocation / 2u) * dims * 2u + invocation % 2u;
  var best = select(least[invocation], vec4f(3.0e38), slab.firstGroup == 0u);
  var winner = nearest[invocation];
  for (var group = slab.firstGroup; group < slab.endGroup; group++) {
    var scores = array<vec4f, 8>();
    for (var view = 0u; view < slab.views; view++) {
      var squares = array<vec4f, 8>();
      for (var column = view * slab.viewDims; column < (view + 1u) * slab.viewDims; column++) {
        let points = blocks[pointsAt + 2u * column];
        for (var quad = 0u; quad < 2u; quad++) { // unroll
          let entries = references[(group * dims + column) * 2u + quad];
          for (var lane = 0u; lane < 4u; lane++) { // unroll
            let gaps = points - entries[lane];
            squares[4u * quad + lane] += gaps * gaps;
          }
        }
      }
      let sumAt = invocation * slab.views + view;
      let sum = select(sums[sumAt], vec4f(0.0), slab.phase == 0u && group == 0u);
      let inverse = select(vec4f(0.0), 1.0 / max(sum, vec4f(1.0e-30)), sum > vec4f(0.0));
      var added = vec4f(0.0);
      for (var quad = 0u; quad < 2u; quad++) { // unroll
        let theirs = inverseSums[(group * slab.views + view) * 2u + quad];
        for (var lane = 0u; lane < 4u; lane++) { // unroll
          let distances = sqrt(squares[4u * quad + lane]);
          added += select(vec4f(0.0), distances, 8u * group + 4u * quad + lane < slab.referenceCount);
          scores[4u * quad + lane] += distances * (inverse + theirs[lane]);
        }
      }
      if (slab.phase == 0u) {
        sums[sumAt] = sum + added;
      }
    }
    for (var member = 0u; member < 8u; member++) { // unroll
      let better = (scores[member] < best) & vec4(8u * group + member < slab.referenceCount);
      best = select(best, scores[member], better);
      winner = select(winner, vec4(i32(8u * group + member)), better);
    }
  }
  least[invocation] = best;
  nearest[invocation] = winner;
}

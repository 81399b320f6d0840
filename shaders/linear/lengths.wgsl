// The squared distance from each point to each centre, with the columns rescaled or, with FULL,
// along the component's own axes. An invocation takes one block and one component.

struct Lengths {
  firstBlock: u32,
  blockCount: u32,
  dims: u32,
  components: u32,
  groups: u32,
  // Whether each axis is zero after its own column.
  triangular: u32,
}

var<uniform> lengths: Lengths;
var<storage, read> blocks: array<vec4f>;
var<storage, read> centers: array<f32>;
var<storage, read> scales: array<f32>;
var<storage, read> axes: array<vec4f>;
var<storage, read_write> shares: array<vec4f>;

fn run(invocation: u32) {
  let block = invocation / lengths.components;
  let component = invocation % lengths.components;
  if (block >= lengths.blockCount) {
    return;
  }
  let dims = lengths.dims;
  let blockAt = (lengths.firstBlock + block) * dims * 2u;
  var left: vec4f;
  var right: vec4f;
  if (FULL == 1u) {
    for (var group = 0u; group < lengths.groups; group++) {
      let columns = select(dims, min(dims, 8u * group + 8u), lengths.triangular == 1u);
      let tile = alongAxes(blockAt, component * dims, (component * lengths.groups + group) * dims * 2u, columns);
      for (var axis = 0u; axis < 8u; axis++) { // unroll
        left += tile[2u * axis] * tile[2u * axis];
        right += tile[2u * axis + 1u] * tile[2u * axis + 1u];
      }
    }
  } else {
    for (var column = 0u; column < dims; column++) {
      let center = centers[component * dims + column];
      let scale = scales[component * dims + column];
      let leftGaps = (blocks[blockAt + 2u * column] - center) * scale;
      let rightGaps = (blocks[blockAt + 2u * column + 1u] - center) * scale;
      left += leftGaps * leftGaps;
      right += rightGaps * rightGaps;
    }
  }
  shares[2u * invocation] = left;
  shares[2u * invocation + 1u] = right;
}

// The keys of each list's owner and its candidates, for the owners in one part of the points and the
// candidates in another. Points are in row order here, padded to whole quads, since each is read alone.

struct Measure {
  listCount: u32,
  listQuads: u32,
  // The invocations that share a list.
  lanes: u32,
  rowQuads: u32,
  partRows: u32,
  askingStart: u32,
  tableStart: u32,
}

var<uniform> measure: Measure;
var<storage, read> asking: array<vec4f>;
var<storage, read> table: array<vec4f>;
var<storage, read> owners: array<u32>;
var<storage, read> counts: array<u32>;
var<storage, read> candidates: array<vec4u>;
var<storage, read_write> keys: array<vec4f>;

fn run(invocation: u32) {
  let list = invocation / measure.lanes;
  if (list >= measure.listCount) {
    return;
  }
  let owner = owners[list] - measure.askingStart;
  let count = select(0u, counts[list], owner < measure.partRows);
  for (var turn = invocation % measure.lanes; 4u * turn < count; turn += measure.lanes) {
    let at = list * measure.listQuads + turn;
    let rows = candidates[at] - measure.tableStart;
    let inside = rows < vec4u(measure.partRows);
    let starts = select(vec4u(), rows, inside) * measure.rowQuads;
    var found = vec4f();
    for (var quad = 0u; quad < measure.rowQuads * u32(any(inside)); quad++) {
      let own = asking[owner * measure.rowQuads + quad];
      let columns = transpose(mat4x4f(
        table[starts.x + quad],
        table[starts.y + quad],
        table[starts.z + quad],
        table[starts.w + quad],
      ));
      for (var column = 0u; column < 4u; column++) { // unroll
        found = foldGaps(found, columns[column] - own[column]);
      }
    }
    keys[at] = select(keys[at], found, inside);
  }
}

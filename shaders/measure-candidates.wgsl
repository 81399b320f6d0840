// The keys of a point and four candidates, for the points of one chunk and the candidates of another.
// Points are in row order here, padded with zeros to whole quads, since each is read alone.

struct Measure {
  quadCount: u32,
  rowQuads: u32,
  askingStart: u32,
  askingCount: u32,
  tableStart: u32,
  tableCount: u32,
}

var<uniform> measure: Measure;
var<storage, read> asking: array<vec4f>;
var<storage, read> table: array<vec4f>;
var<storage, read> owners: array<u32>;
var<storage, read> candidates: array<vec4u>;
var<storage, read_write> keys: array<vec4f>;

fn run(invocation: u32) {
  if (invocation >= measure.quadCount) {
    return;
  }
  let owner = owners[invocation] - measure.askingStart;
  let rows = candidates[invocation] - measure.tableStart;
  let inside = rows < vec4u(measure.tableCount);
  if (owner >= measure.askingCount || !any(inside)) {
    return;
  }
  let starts = select(vec4u(), rows, inside) * measure.rowQuads;
  var found = vec4f();
  for (var quad = 0u; quad < measure.rowQuads; quad++) {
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
  keys[invocation] = select(keys[invocation], found, inside);
}

// Dynamic time warping in a band, for each pair of a reference and a trip. Only one row of the table
// of partial sums is kept. The sum is not divided here, since WGSL's division need not round correctly.

struct Pairs {
  tripCount: u32,
  // The pairs to align.
  first: u32,
  end: u32,
  // The length of a row of `costs`; zero if those hold midpoints.
  rowLength: u32,
}

var<uniform> pairs: Pairs;
var<storage, read> segments: array<u32>;
var<storage, read> offsets: array<u32>;
var<storage, read> referenceOffsets: array<u32>;
// For each segment of each reference: its distances to all segments, or its midpoint.
var<storage, read> costs: array<f32>;
var<storage, read> midpoints: array<vec4f>;
var<storage, read_write> sums: array<f32>;

const UNREACHED = 3e38;

fn run(invocation: u32) {
  let pair = pairs.first + invocation;
  if (pair >= pairs.end) {
    return;
  }
  let trip = pair % pairs.tripCount;
  let reference = pair / pairs.tripCount;
  let start = offsets[trip];
  let columns = offsets[trip + 1u] - start;
  let firstRow = referenceOffsets[reference];
  let rows = referenceOffsets[reference + 1u] - firstRow;
  let shorter = min(rows, columns);
  let band = max((shorter + 1u) / 2u, max(rows, columns) - shorter);

  var partial: array<f32, LONGEST + 1>;
  for (var column = 1u; column <= columns; column++) {
    partial[column] = UNREACHED;
  }
  for (var row = 1u; row <= rows; row++) {
    let at = firstRow + row - 1u;
    var own: vec3f;
    if (pairs.rowLength == 0u) {
      own = vec3f(costs[4u * at], costs[4u * at + 1u], costs[4u * at + 2u]);
    }
    let first = max(row, band + 1u) - band;
    var diagonal = partial[first - 1u];
    var left: f32 = UNREACHED;
    partial[0] = UNREACHED;
    for (var column = first; column <= min(columns, row + band); column++) {
      let segment = segments[start + column - 1u];
      var cost: f32;
      if (pairs.rowLength == 0u) {
        cost = length(midpoints[segment].xyz - own);
      } else {
        cost = costs[at * pairs.rowLength + segment];
      }
      let above = partial[column];
      left = cost + min(diagonal, min(above, left));
      partial[column] = left;
      diagonal = above;
    }
  }
  sums[pair] = partial[columns];
}

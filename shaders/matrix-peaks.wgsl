// Reduces the rows of a stored matrix of distances, for four radii at once: first to their Gaussian
// sums, then to their least distances to a row of a higher sum.

struct Rows {
  width: u32,
  first: u32,
  count: u32,
  quads: u32,
  findsDeltas: u32,
  // Stands for infinity.
  far: f32,
}

var<uniform> rows: Rows;
var<storage, read> matrix: array<f32>;
var<storage, read> inverseRadii: array<vec4f>;
// For each quad of radii, each row's values.
var<storage, read_write> densities: array<vec4f>;
var<storage, read_write> deltas: array<vec4f>;

fn run(invocation: u32) {
  if (invocation >= rows.count * rows.quads) {
    return;
  }
  let start = invocation / rows.quads * rows.width;
  let row = rows.first + invocation / rows.quads;
  let quad = invocation % rows.quads;
  let panel = quad * rows.width;
  if (rows.findsDeltas == 0u) {
    let inverses = inverseRadii[quad];
    var total = vec4f();
    for (var other = 0u; other < rows.width; other++) {
      let ratios = matrix[start + other] * inverses;
      total += exp(-min(ratios * ratios, vec4f(87.0)));
    }
    densities[panel + row] = total;
    return;
  }
  let own = densities[panel + row];
  var least = vec4f(rows.far);
  for (var other = 0u; other < rows.width; other++) {
    let theirs = densities[panel + other];
    let denser = select(theirs > own, theirs >= own, other < row);
    least = select(least, min(least, vec4f(matrix[start + other])), denser);
  }
  deltas[panel + row] = least;
}

// Projects groups of points on directions. An invocation takes one piece of one task's points, and
// adds them to the task's histogram or leaves the piece's sums for the host to add up in f64.
// src/backend/passes/probe-groups/problem.ts says what each kind keeps.

struct Batch {
  dims: u32,
  taskCount: u32,
  firstPiece: u32,
  endPiece: u32,
}

struct Task {
  parameters: vec4f,
  kind: u32,
  firstPiece: u32,
  firstBlock: u32,
  count: u32,
  outputAt: u32,
}

var<uniform> batch: Batch;
var<storage, read> blocks: array<vec4f>;
var<storage, read> tasks: array<Task>;
var<storage, read> directions: array<f32>;
var<storage, read_write> output: array<atomic<u32>>;

fn taskOf(piece: u32) -> u32 {
  var low = 0u;
  var high = batch.taskCount;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    let reached = tasks[middle].firstPiece <= piece;
    low = select(low, middle, reached);
    high = select(middle, high, reached);
  }
  return low;
}

// Where the first column of four points is.
fn quadAt(firstBlock: u32, quad: u32) -> u32 {
  return 2u * (firstBlock + (quad >> 1u)) * batch.dims + (quad & 1u);
}

fn put(at: u32, value: f32) {
  atomicStore(&output[at], bitcast<u32>(value));
}

fn total(values: vec4f) -> f32 {
  return (values.x + values.y) + (values.z + values.w);
}

fn addToBins(task: Task, along: vec4f, count: u32) {
  let bins = task.parameters.z;
  let position = clamp((along - task.parameters.x) * task.parameters.y, vec4f(), vec4f(bins));
  let bin = min(floor(position), vec4f(bins - 1.0));
  let place = vec4u(round((position - bin) * f32(PLACE_STEPS)));
  let at = task.outputAt + 2u * vec4u(bin);
  for (var lane = 0u; lane < 4u; lane++) { // unroll
    if (lane < count) {
      atomicAdd(&output[at[lane]], 1u);
      atomicAdd(&output[at[lane] + 1u], place[lane]);
    }
  }
}

fn run(invocation: u32) {
  let ordinal = batch.firstPiece + invocation;
  if (ordinal >= batch.endPiece) {
    return;
  }
  let dims = batch.dims;
  let index = taskOf(ordinal);
  let task = tasks[index];
  let given = task.parameters;
  let piece = ordinal - task.firstPiece;
  let firstBlock = task.firstBlock + piece * (PIECE / 8u);
  let count = min(PIECE, task.count - piece * PIECE);
  let quads = (count + 3u) / 4u;

  var weights: array<vec4f, PIECE / 4u>;
  var low = vec4f(3.0e38);
  var high = -low;
  var masses: vec4f;
  var weightSums: vec4f;
  for (var quad = 0u; quad < quads; quad++) {
    let at = quadAt(firstBlock, quad);
    var along: vec4f;
    for (var column = 0u; column < dims; column++) {
      along += blocks[at + 2u * column] * directions[index * dims + column];
    }
    let inside = 4u * quad + vec4u(0u, 1u, 2u, 3u) < vec4u(count);
    var mass: vec4f;
    var weight: vec4f;
    if (task.kind == HISTOGRAM) {
      addToBins(task, along, count - 4u * quad);
    } else if (task.kind == EXTENT) {
      low = select(low, min(low, along), inside);
      high = select(high, max(high, along), inside);
      mass = along * along;
    } else if (task.kind == STEP) {
      let above = along > vec4f(given.x);
      mass = vec4f(above);
      weight = given.w * along + select(vec4f(given.y), vec4f(given.z), above);
    } else {
      let gap = along - given.x;
      let exponent = max(0.5 * gap * gap - given.y, vec4f());
      mass = select(vec4f(), exp(-min(exponent, vec4f(87.0))), exponent < vec4f(87.0));
      weight = gap * mass;
    }
    weight = select(vec4f(), weight, inside);
    masses += select(vec4f(), mass, inside);
    weightSums += weight;
    weights[quad] = weight;
  }

  if (task.kind == EXTENT) {
    let at = task.outputAt + piece * HEADER;
    put(at, min(min(low.x, low.y), min(low.z, low.w)));
    put(at + 1u, max(max(high.x, high.y), max(high.z, high.w)));
    put(at + 2u, total(masses));
  } else if (task.kind != HISTOGRAM) {
    let at = task.outputAt + piece * (HEADER + dims);
    put(at, total(masses));
    put(at + 1u, total(weightSums));
    for (var column = 0u; column < dims; column++) {
      var sums: vec4f;
      for (var quad = 0u; quad < quads; quad++) {
        sums += weights[quad] * blocks[quadAt(firstBlock, quad) + 2u * column];
      }
      put(at + HEADER + column, total(sums));
    }
  }
}

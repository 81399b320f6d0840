// For each tile, the least keys between a run of rows of one chunk and a run of rows of another.

struct Batch {
  dims: u32,
  // Keys kept for each tile.
  count: u32,
  tileCount: u32,
}

var<uniform> batch: Batch;
// The start and end of the run in `ours`, then of that in `theirs`.
var<storage, read> tiles: array<vec4u>;
// Points in blocks of eight.
var<storage, read> ours: array<f32>;
var<storage, read> theirs: array<f32>;
// Ascending. They come in as the keys to beat.
var<storage, read_write> least: array<f32>;

// Gives the key that must be beaten next.
fn insert(first: u32, key: f32) -> f32 {
  let last = first + batch.count - 1u;
  var at = last;
  while (at > first && least[at - 1u] > key) {
    least[at] = least[at - 1u];
    at--;
  }
  least[at] = key;
  return least[last];
}

fn run(invocation: u32) {
  if (invocation >= batch.tileCount) {
    return;
  }
  let tile = tiles[invocation];
  let first = invocation * batch.count;
  var bound = least[first + batch.count - 1u];
  for (var row = tile.x; row < tile.y; row++) {
    let own = (row >> 3u) * batch.dims * 8u + (row & 7u);
    for (var other = tile.z; other < tile.w; other += 4u) {
      let others = min(other + vec4u(0u, 1u, 2u, 3u), vec4u(tile.w - 1u));
      let starts = (others >> vec4u(3u)) * batch.dims * 8u + (others & vec4u(7u));
      var keys = vec4f();
      for (var column = 0u; column < batch.dims; column++) {
        let at = starts + 8u * column;
        let values = vec4f(theirs[at.x], theirs[at.y], theirs[at.z], theirs[at.w]);
        keys = foldGaps(keys, values - ours[own + 8u * column]);
      }
      for (var lane = 0u; lane < min(4u, tile.w - other); lane++) {
        if (keys[lane] < bound) {
          bound = insert(first, keys[lane]);
        }
      }
    }
  }
}

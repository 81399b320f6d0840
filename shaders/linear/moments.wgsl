// Weighted sums about a centre. An invocation takes one segment of blocks, one component and one
// item, and leaves four quads for the host to add up in f64. The first items are four columns each:
// their sums, their sums of squares and the weight. The rest are the 4 × 4 tiles of the lower
// triangle of the sums of products.

struct Sums {
  firstBlock: u32,
  blockCount: u32,
  dims: u32,
  components: u32,
  firstComponent: u32,
  componentCount: u32,
  items: u32,
}

var<uniform> sums: Sums;
var<storage, read> blocks: array<vec4f>;
var<storage, read> centers: array<f32>;
var<storage, read> shares: array<vec4f>;
var<storage, read_write> partials: array<vec4f>;

fn tileOf(index: u32) -> vec2u {
  var row = u32((sqrt(f32(8u * index + 1u)) - 1.0) * 0.5);
  // The root may be rounded either way.
  row -= u32(row * (row + 1u) / 2u > index);
  row += u32((row + 1u) * (row + 2u) / 2u <= index);
  return vec2u(row, index - row * (row + 1u) / 2u);
}

// Columns past the last repeat it. The host passes over their sums.
fn columnsOf(quad: u32) -> vec4u {
  return min(4u * quad + vec4u(0u, 1u, 2u, 3u), vec4u(sums.dims - 1u));
}

fn centerOf(component: u32, columns: vec4u) -> vec4f {
  let at = component * sums.dims + columns;
  return vec4f(centers[at.x], centers[at.y], centers[at.z], centers[at.w]);
}

// Four points by four columns.
fn gapsOf(halfAt: u32, columns: vec4u, center: vec4f) -> mat4x4f {
  let at = halfAt + 2u * columns;
  return mat4x4f(blocks[at.x] - center.x, blocks[at.y] - center.y, blocks[at.z] - center.z, blocks[at.w] - center.w);
}

fn run(invocation: u32) {
  let item = invocation % sums.items;
  let component = sums.firstComponent + invocation / sums.items % sums.componentCount;
  let segment = invocation / sums.items / sums.componentCount;
  let end = min((segment + 1u) * SEGMENT_BLOCKS, sums.blockCount);
  if (segment * SEGMENT_BLOCKS >= end) {
    return;
  }
  let quads = (sums.dims + 3u) / 4u;
  let isTile = item >= quads;
  let place = select(vec2u(item), tileOf(max(item, quads) - quads), isTile);
  let down = columnsOf(place.x);
  let across = columnsOf(place.y);
  let downCenter = centerOf(component, down);
  let acrossCenter = centerOf(component, across);

  var totals: mat4x4f;
  for (var half = 2u * segment * SEGMENT_BLOCKS; half < 2u * end; half++) {
    let block = half >> 1u;
    let share = shares[2u * (block * sums.components + component) + (half & 1u)];
    if (all(share == vec4f())) {
      continue;
    }
    let halfAt = 2u * (sums.firstBlock + block) * sums.dims + (half & 1u);
    let gaps = gapsOf(halfAt, across, acrossCenter);
    if (isTile) {
      let others = gapsOf(halfAt, down, downCenter);
      for (var row = 0u; row < 4u; row++) { // unroll
        totals[row] += (share * others[row]) * gaps;
      }
    } else {
      totals[0] += share * gaps;
      totals[1] += share * mat4x4f(gaps[0] * gaps[0], gaps[1] * gaps[1], gaps[2] * gaps[2], gaps[3] * gaps[3]);
      totals[2].x += dot(share, vec4f(1.0));
    }
  }
  let at = 4u * ((segment * sums.components + component) * sums.items + item);
  for (var row = 0u; row < 4u; row++) { // unroll
    partials[at + row] = totals[row];
  }
}

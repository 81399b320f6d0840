// Counts the points that are near each plane. An invocation takes one plane and one slice of the blocks.

struct Batch {
  firstBlock: u32,
  count: u32,
  planeCount: u32,
  sliceBlocks: u32,
  tolerance: f32,
}

var<uniform> batch: Batch;
var<storage, read> blocks: array<vec4f>;
// A unit normal and an offset.
var<storage, read> planes: array<vec4f>;
var<storage, read_write> counts: array<atomic<u32>>;

fn run(invocation: u32) {
  let index = invocation % batch.planeCount;
  let plane = planes[index];
  let firstQuad = 2u * batch.sliceBlocks * (invocation / batch.planeCount);
  let endQuad = min(firstQuad + 2u * batch.sliceBlocks, (batch.count + 3u) / 4u);
  var near = vec4u();
  for (var quad = firstQuad; quad < endQuad; quad++) {
    let at = 6u * (batch.firstBlock + quad / 2u) + quad % 2u;
    let heights = plane.x * blocks[at] + plane.y * blocks[at + 2u] + plane.z * blocks[at + 4u] + plane.w;
    let isPoint = 4u * quad + vec4u(0u, 1u, 2u, 3u) < vec4u(batch.count);
    near += vec4u(isPoint & (abs(heights) <= vec4f(batch.tolerance)));
  }
  atomicAdd(&counts[index], near.x + near.y + near.z + near.w);
}

// Points, less a centre, times a matrix. An invocation takes one block and one group of axes.

struct Product {
  firstBlock: u32,
  blockCount: u32,
  dims: u32,
  width: u32,
  // Which of several centres and matrices to take.
  component: u32,
}

var<uniform> product: Product;
var<storage, read> blocks: array<vec4f>;
var<storage, read> centers: array<f32>;
var<storage, read> axes: array<vec4f>;
var<storage, read_write> projected: array<vec4f>;

fn run(invocation: u32) {
  let groups = (product.width + 7u) / 8u;
  let block = invocation / groups;
  let group = invocation % groups;
  if (block >= product.blockCount) {
    return;
  }
  let dims = product.dims;
  let groupAt = (product.component * groups + group) * dims * 2u;
  let tile = alongAxes((product.firstBlock + block) * dims * 2u, product.component * dims, groupAt, dims);
  for (var entry = 0u; entry < 16u; entry++) { // unroll
    if (16u * group + entry < 2u * product.width) {
      projected[2u * block * product.width + 16u * group + entry] = tile[entry];
    }
  }
}

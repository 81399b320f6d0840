// The twin of shaders/linear/axes.wgsl and its users, in tiles of eight points by four axes.

/** The bytes of one column of a block, and of one column of a group of axes. */
const COLUMN: u32 = 32;

// @inline
function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

// @inline
function subtractCenter(block: usize, dims: u32, center: usize, centered: usize): void {
  for (let column: u32 = 0; column < dims; column++) {
    const middle = v128.load32_splat(center + 4 * column);
    const at = column * COLUMN;
    v128.store(centered + at, f32x4.sub(v128.load(block + at), middle));
    v128.store(centered + at, f32x4.sub(v128.load(block + at, 16), middle), 16);
  }
}

/** Writes the four axes at `entries` to `out`, or with `squared` adds the sum of their squares to it. */
// @inline
function tile(centered: usize, columns: u32, entries: usize, out: usize, squared: bool): void {
  let left0 = f32x4.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  for (let at: u32 = 0; at < columns * COLUMN; at += COLUMN) {
    const left = v128.load(centered + at);
    const right = v128.load(centered + at, 16);
    let entry = v128.load32_splat(entries + at);
    left0 = addProduct(left0, left, entry);
    right0 = addProduct(right0, right, entry);
    entry = v128.load32_splat(entries + at, 4);
    left1 = addProduct(left1, left, entry);
    right1 = addProduct(right1, right, entry);
    entry = v128.load32_splat(entries + at, 8);
    left2 = addProduct(left2, left, entry);
    right2 = addProduct(right2, right, entry);
    entry = v128.load32_splat(entries + at, 12);
    left3 = addProduct(left3, left, entry);
    right3 = addProduct(right3, right, entry);
  }
  if (squared) {
    addSquares(out, left0, left1, left2, left3);
    addSquares(out + 16, right0, right1, right2, right3);
  } else {
    storeColumns(out, left0, left1, left2, left3);
    storeColumns(out + 16, right0, right1, right2, right3);
  }
}

// @inline
function addSquares(out: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(out, addProduct(addProduct(addProduct(addProduct(v128.load(out), a, a), b, b), c, c), d, d));
}

// @inline
function storeColumns(out: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(out, a);
  v128.store(out, b, 32);
  v128.store(out, c, 64);
  v128.store(out, d, 96);
}

// @inline
function entriesOf(axes: usize, dims: u32, axis: u32): usize {
  return axes + (axis >> 3) * dims * COLUMN + (axis & 4) * 4;
}

/** `centered` is scratch for one block. Up to three columns past the end of `out` are written over. */
export function project(
  blocks: usize,
  blockCount: u32,
  dims: u32,
  center: usize,
  axes: usize,
  width: u32,
  centered: usize,
  out: usize,
): void {
  for (let block: u32 = 0; block < blockCount; block++) {
    subtractCenter(blocks + block * dims * COLUMN, dims, center, centered);
    for (let axis: u32 = 0; axis < width; axis += 4) {
      tile(centered, dims, entriesOf(axes, dims, axis), out + (block * width + axis) * COLUMN, false);
    }
  }
}

/** The squared length of each projected point, as one of `stride` columns of `out`. */
export function projectedLengths(
  blocks: usize,
  blockCount: u32,
  dims: u32,
  center: usize,
  axes: usize,
  width: u32,
  triangular: bool,
  centered: usize,
  out: usize,
  stride: u32,
): void {
  for (let block: u32 = 0; block < blockCount; block++) {
    subtractCenter(blocks + block * dims * COLUMN, dims, center, centered);
    const lengths = out + block * stride * COLUMN;
    v128.store(lengths, f32x4.splat(0));
    v128.store(lengths, f32x4.splat(0), 16);
    for (let axis: u32 = 0; axis < width; axis += 4) {
      tile(centered, triangular ? min(dims, axis + 4) : dims, entriesOf(axes, dims, axis), lengths, true);
    }
  }
}

// The twin of shaders/linear/moments.wgsl, for one batch and one component. Totals are f64.

import { total } from '../shared/lanes';

/** The bytes of one column of a block. */
const COLUMN: u32 = 32;

// @inline
function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

// @inline
function addTo(address: usize, lanes: v128): void {
  store<f64>(address, load<f64>(address) + f64(total(lanes)));
}

/** Adds to the sums, the sums of squares and the weight. `lanes` is a block of zeros, and is left so. */
export function addSums(
  blocks: usize,
  blockCount: u32,
  dims: u32,
  center: usize,
  shares: usize,
  components: u32,
  lanes: usize,
  totals: usize,
): void {
  const zero = f32x4.splat(0);
  let weight = zero;
  for (let block: u32 = 0; block < blockCount; block++) {
    const leftShare = v128.load(shares + block * components * COLUMN);
    const rightShare = v128.load(shares + block * components * COLUMN, 16);
    const both = f32x4.add(leftShare, rightShare);
    if (!v128.any_true(both)) continue;
    weight = f32x4.add(weight, both);
    const values = blocks + block * dims * COLUMN;
    for (let column: u32 = 0; column < dims; column++) {
      const middle = v128.load32_splat(center + 4 * column);
      const left = f32x4.sub(v128.load(values + column * COLUMN), middle);
      const right = f32x4.sub(v128.load(values + column * COLUMN, 16), middle);
      const leftTerm = f32x4.mul(left, leftShare);
      const rightTerm = f32x4.mul(right, rightShare);
      const at = lanes + column * COLUMN;
      v128.store(at, f32x4.add(v128.load(at), f32x4.add(leftTerm, rightTerm)));
      v128.store(
        at,
        f32x4.add(v128.load(at, 16), addProduct(f32x4.mul(left, leftTerm), right, rightTerm)),
        16,
      );
    }
  }
  if (!v128.any_true(weight)) return;
  for (let column: u32 = 0; column < dims; column++) {
    const at = lanes + column * COLUMN;
    addTo(totals + 8 * column, v128.load(at));
    addTo(totals + 8 * (dims + column), v128.load(at, 16));
    v128.store(at, zero);
    v128.store(at, zero, 16);
  }
  addTo(totals + 16 * dims, weight);
}

/**
 * Writes √share × (point − centre) to `panel`, a column every `stride` bytes, for the points that have
 * a share: in a mixture, few do. Gives the bytes that are filled in each column, a whole number of quads.
 */
export function gather(
  blocks: usize,
  blockCount: u32,
  dims: u32,
  center: usize,
  shares: usize,
  components: u32,
  panel: usize,
  stride: u32,
): u32 {
  const zero = f32x4.splat(0);
  let filled: u32 = 0;
  for (let half: u32 = 0; half < 2 * blockCount; half++) {
    const shareAt = shares + (half >> 1) * components * COLUMN + (half & 1) * 16;
    const values = blocks + (half >> 1) * dims * COLUMN + (half & 1) * 16;
    let present = i32x4.bitmask(f32x4.gt(v128.load(shareAt), zero));
    if (present === 15) {
      const roots = f32x4.sqrt(v128.load(shareAt));
      for (let column: u32 = 0; column < dims; column++) {
        const gaps = f32x4.sub(v128.load(values + column * COLUMN), v128.load32_splat(center + 4 * column));
        v128.store(panel + column * stride + filled, f32x4.mul(gaps, roots));
      }
      filled += 16;
      continue;
    }
    for (; present !== 0; present &= present - 1) {
      const lane = 4 * ctz(present);
      const root = sqrt<f32>(load<f32>(shareAt + lane));
      for (let column: u32 = 0; column < dims; column++) {
        const gap = load<f32>(values + column * COLUMN + lane) - load<f32>(center + 4 * column);
        store<f32>(panel + column * stride + filled, gap * root);
      }
      filled += 4;
    }
  }
  if (filled & 15) {
    for (let column: u32 = 0; column < dims; column++) v128.store(panel + column * stride + filled, zero);
  }
  return (filled + 15) & ~15;
}

/** Adds to the lower triangle of a square of `side` columns, a multiple of four, in tiles of 4 × 2. */
export function addProducts(panel: usize, stride: u32, filled: u32, side: u32, totals: usize): void {
  for (let row: u32 = 0; row < side; row += 4) {
    const down = panel + row * stride;
    for (let column: u32 = 0; column < row + 4; column += 2) {
      const across = panel + column * stride;
      let left0 = f32x4.splat(0);
      let left1 = left0;
      let left2 = left0;
      let left3 = left0;
      let right0 = left0;
      let right1 = left0;
      let right2 = left0;
      let right3 = left0;
      for (let at: u32 = 0; at < filled; at += 16) {
        const left = v128.load(across + at);
        const right = v128.load(across + stride + at);
        let gaps = v128.load(down + at);
        left0 = addProduct(left0, left, gaps);
        right0 = addProduct(right0, right, gaps);
        gaps = v128.load(down + stride + at);
        left1 = addProduct(left1, left, gaps);
        right1 = addProduct(right1, right, gaps);
        gaps = v128.load(down + 2 * stride + at);
        left2 = addProduct(left2, left, gaps);
        right2 = addProduct(right2, right, gaps);
        gaps = v128.load(down + 3 * stride + at);
        left3 = addProduct(left3, left, gaps);
        right3 = addProduct(right3, right, gaps);
      }
      const corner = totals + 8 * (row * side + column);
      addPair(corner, left0, right0);
      addPair(corner + 8 * side, left1, right1);
      addPair(corner + 16 * side, left2, right2);
      addPair(corner + 24 * side, left3, right3);
    }
  }
}

// @inline
function addPair(address: usize, left: v128, right: v128): void {
  addTo(address, left);
  addTo(address + 8, right);
}

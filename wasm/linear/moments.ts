// The twin of shaders/linear/moments.wgsl, for one batch and one component. Totals are f64.

import { total } from '../shared/lanes';
import { floatTile, ROW_PRODUCTS } from '../shared/tile';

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
      const corner = totals + 8 * (row * side + column);
      floatTile<AddedTotals>(ROW_PRODUCTS, across, down, filled, stride, corner, 8 * side);
    }
  }
}

@unmanaged
class AddedTotals {
  // @inline
  take(out: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
    addTo(out, a);
    addTo(out + stride, b);
    addTo(out + 2 * stride, c);
    addTo(out + 3 * stride, d);
  }
}

// The twin of shaders/linear/axes.wgsl and its users, in tiles of eight points by four axes.

import { foldGaps, SQUARES } from '../shared/lanes';
import { floatTile, PRODUCTS, Stored } from '../shared/tile';

/** The bytes of one column of a block, and of one column of a group of axes. */
const COLUMN: u32 = 32;

// @inline
function subtractCenter(block: usize, dims: u32, center: usize, centered: usize): void {
  for (let column: u32 = 0; column < dims; column++) {
    const middle = v128.load32_splat(center + 4 * column);
    const at = column * COLUMN;
    v128.store(centered + at, f32x4.sub(v128.load(block + at), middle));
    v128.store(centered + at, f32x4.sub(v128.load(block + at, 16), middle), 16);
  }
}

@unmanaged
class AddedSquares {
  // @inline
  take(out: usize, _stride: usize, a: v128, b: v128, c: v128, d: v128): void {
    const front = foldGaps(SQUARES, foldGaps(SQUARES, v128.load(out), a), b);
    v128.store(out, foldGaps(SQUARES, foldGaps(SQUARES, front, c), d));
  }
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
      const columns = out + (block * width + axis) * COLUMN;
      floatTile<Stored>(PRODUCTS, centered, entriesOf(axes, dims, axis), dims * COLUMN, 0, columns, COLUMN);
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
      const bytes = (triangular ? min(dims, axis + 4) : dims) * COLUMN;
      floatTile<AddedSquares>(PRODUCTS, centered, entriesOf(axes, dims, axis), bytes, 0, lengths, 0);
    }
  }
}

// Dense steps on a few long vectors, in f64. A block has a row for each node and a column for each vector.

import type { Engine } from '../../backend/engine.ts';

export interface Block {
  /** A multiple of four. */
  readonly width: number;
  readonly entries: Float64Array;
}

/** Rows that are worked on between two ticks. They stay in the cache meanwhile. */
const STRETCH = 128;

/** leftᵀ × right, for two blocks whose product is known to be symmetric. */
export async function innerProducts(engine: Engine, left: Block, right: Block): Promise<Float64Array> {
  const { width } = left;
  const products = new Float64Array(width * width);
  for (let start = 0; start < left.entries.length; start += STRETCH * width) {
    const end = start + STRETCH * width;
    addProducts(products, left.entries.subarray(start, end), right.entries.subarray(start, end), width);
    await engine.tick(0);
  }
  for (let i = 0; i < width; i++)
    for (let j = 0; j < i; j++) products[j * width + i] = products[i * width + j];
  return products;
}

function addProducts(products: Float64Array, left: Float64Array, right: Float64Array, width: number): void {
  for (let i = 0; i < width; i++) {
    for (let j = 0; j <= i; j += 4) addFour(products, i * width + j, left, i, width, right, j, width);
  }
}

/** Adds to four neighbouring entries of `sums` the products of one run of `left` with four columns of `right`. */
function addFour(
  sums: Float64Array,
  to: number,
  left: Float64Array,
  from: number,
  stride: number,
  right: Float64Array,
  column: number,
  width: number,
): void {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let at = column, own = from; at < right.length; at += width, own += stride) {
    const factor = left[own];
    first += factor * right[at];
    second += factor * right[at + 1];
    third += factor * right[at + 2];
    fourth += factor * right[at + 3];
  }
  sums[to] += first;
  sums[to + 1] += second;
  sums[to + 2] += third;
  sums[to + 3] += fourth;
}

/** block × `square`. A square matrix is a block too. */
export async function combine(
  engine: Engine,
  { width, entries }: Block,
  square: Float64Array,
): Promise<Block> {
  const combined = new Float64Array(entries.length);
  for (let start = 0; start < entries.length; start += width) {
    for (let j = 0; j < width; j += 4) addFour(combined, start + j, entries, start, 1, square, j, width);
    if (start % (STRETCH * width) === 0) await engine.tick(0);
  }
  return { width, entries: combined };
}

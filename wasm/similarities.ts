// The matrix exp(−distance / radius) of a few thousand points, below its diagonal. It is stored in tiles
// of four rows by four columns, in the order in which a product reads them.

import { halve } from './shared/halve';
import { distancesOf, foldGaps, total } from './shared/lanes';

const TILE_BYTES: usize = 64;
/** The bytes of as many points as have their terms added in f32, before those join a sum in f64. */
const STRETCH: usize = 512;

let matrix: usize = 0;
let blocks: usize = 0;
let dims: u32 = 0;
let fold: u32 = 0;
let curve: u32 = 0;
let scale: f32 = 0;

export function configure(tiles: usize, points: usize, columns: u32, by: u32, along: u32, radius: f64): void {
  matrix = tiles;
  blocks = points;
  dims = columns;
  fold = by;
  curve = along;
  scale = f32(Math.LOG2E / radius);
}

// @inline
function quadAt(quad: u32): usize {
  return blocks + (quad >> 1) * dims * 32 + (quad & 1) * 16;
}

/** Fills the rows of these quads of points. */
export function fill(first: u32, end: u32): void {
  for (let quad = first; quad < end; quad++) {
    const strip = matrix + ((quad * (quad + 1)) / 2) * TILE_BYTES;
    const diagonal = strip + quad * TILE_BYTES;
    const rows = quadAt(quad);
    for (let other: u32 = 0, tile = strip; other <= quad; other++, tile += TILE_BYTES) {
      const columns = quadAt(other);
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let at: usize = 0; at < dims * 32; at += 32) {
        const values = v128.load(columns + at);
        a = foldGaps(fold, a, f32x4.sub(values, v128.load32_splat(rows + at, 0)));
        b = foldGaps(fold, b, f32x4.sub(values, v128.load32_splat(rows + at, 4)));
        c = foldGaps(fold, c, f32x4.sub(values, v128.load32_splat(rows + at, 8)));
        d = foldGaps(fold, d, f32x4.sub(values, v128.load32_splat(rows + at, 12)));
      }
      v128.store(tile, distancesOf(curve, a), 0);
      v128.store(tile, distancesOf(curve, b), 16);
      v128.store(tile, distancesOf(curve, c), 32);
      v128.store(tile, distancesOf(curve, d), 48);
    }
    const scales = f32x4.splat(scale);
    for (let at = strip; at < diagonal + TILE_BYTES; at += 16)
      v128.store(at, halve(f32x4.mul(v128.load(at), scales)));
    for (let row = 0; row < 4; row++) {
      const isBelow = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(row));
      v128.store(diagonal + row * 16, v128.and(v128.load(diagonal + row * 16), isBelow));
    }
  }
}

// @inline
function addTo(sum: usize, terms: f32): void {
  store<f64>(sum, load<f64>(sum) + terms);
}

/**
 * Adds matrix × weights to the f64 `products`. Each entry is read once, for its row and for its column.
 * `recent` is a zero for each point, before and after.
 */
export function multiply(quadCount: u32, weights: usize, recent: usize, products: usize): void {
  let tile = matrix;
  for (let own: usize = 0; own < quadCount * 16; own += 16) {
    const weightA = v128.load32_splat(weights + own, 0);
    const weightB = v128.load32_splat(weights + own, 4);
    const weightC = v128.load32_splat(weights + own, 8);
    const weightD = v128.load32_splat(weights + own, 12);
    for (let at: usize = 0; at <= own; ) {
      let sumA = f32x4.splat(0);
      let sumB = sumA;
      let sumC = sumA;
      let sumD = sumA;
      for (const last = min(own, at + STRETCH); at <= last; at += 16, tile += TILE_BYTES) {
        const others = v128.load(weights + at);
        const a = v128.load(tile, 0);
        const b = v128.load(tile, 16);
        sumA = f32x4.add(sumA, f32x4.mul(a, others));
        sumB = f32x4.add(sumB, f32x4.mul(b, others));
        const upper = f32x4.add(f32x4.mul(a, weightA), f32x4.mul(b, weightB));
        const c = v128.load(tile, 32);
        const d = v128.load(tile, 48);
        sumC = f32x4.add(sumC, f32x4.mul(c, others));
        sumD = f32x4.add(sumD, f32x4.mul(d, others));
        const lower = f32x4.add(f32x4.mul(c, weightC), f32x4.mul(d, weightD));
        v128.store(recent + at, f32x4.add(v128.load(recent + at), f32x4.add(upper, lower)));
      }
      addTo(products + 2 * own, total(sumA));
      addTo(products + 2 * own + 8, total(sumB));
      addTo(products + 2 * own + 16, total(sumC));
      addTo(products + 2 * own + 24, total(sumD));
    }
    if ((own + 16) % STRETCH !== 0 && own + 16 < quadCount * 16) continue;
    for (let at: usize = 0; at < own + 16; at += 4) {
      addTo(products + 2 * at, load<f32>(recent + at));
      store<f32>(recent + at, 0);
    }
  }
}

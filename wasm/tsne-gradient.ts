// The twin of shaders/tsne-gradient.wgsl. `places` are in quads, as there; `columns` holds the same
// numbers column by column, `stride` bytes apart, so that four other points go at once.

import { total } from './shared/lanes';

/** Σ affinity × w × gap over a point's edges. */
function pull(own: usize, bytes: u32, places: usize, first: usize, end: usize, out: usize): void {
  for (let at: u32 = 0; at < bytes; at += 16) v128.store(out + at, f32x4.splat(0));
  for (let edge = first; edge < end; edge += 8) {
    const other = places + load<u32>(edge) * bytes;
    let squares = f32x4.splat(0);
    for (let at: u32 = 0; at < bytes; at += 16) {
      const gap = f32x4.sub(v128.load(own + at), v128.load(other + at));
      squares = f32x4.add(squares, f32x4.mul(gap, gap));
    }
    const strength = f32x4.splat(load<f32>(edge, 4) / (1 + total(squares)));
    for (let at: u32 = 0; at < bytes; at += 16) {
      const gap = f32x4.sub(v128.load(own + at), v128.load(other + at));
      v128.store(out + at, f32x4.add(v128.load(out + at), f32x4.mul(strength, gap)));
    }
  }
}

/**
 * Writes Σ w² × gap and gives Σ w. The first two columns, which are usually all, take one sweep.
 * `spans` holds 1 for each point, or infinity to leave it out.
 */
function push(
  own: usize,
  dims: u32,
  columns: usize,
  stride: u32,
  spans: usize,
  scratch: usize,
  out: usize,
): f32 {
  let known = spans;
  for (let column: u32 = 2; column < dims; column++) {
    const place = v128.load32_splat(own + 4 * column);
    for (let at: u32 = 0; at < stride; at += 16) {
      const gap = f32x4.sub(place, v128.load(columns + column * stride + at));
      v128.store(scratch + at, f32x4.add(v128.load(known + at), f32x4.mul(gap, gap)));
    }
    known = scratch;
  }
  const ownX = v128.load32_splat(own);
  const ownY = v128.load32_splat(own, 4);
  let sum = f32x4.splat(0);
  let pushX = sum;
  let pushY = sum;
  for (let at: u32 = 0; at < stride; at += 16) {
    const gapX = f32x4.sub(ownX, v128.load(columns + at));
    const gapY = f32x4.sub(ownY, v128.load(columns + stride + at));
    const squares = f32x4.add(f32x4.mul(gapX, gapX), f32x4.mul(gapY, gapY));
    const closeness = f32x4.div(f32x4.splat(1), f32x4.add(v128.load(known + at), squares));
    const strength = f32x4.mul(closeness, closeness);
    sum = f32x4.add(sum, closeness);
    pushX = f32x4.add(pushX, f32x4.mul(strength, gapX));
    pushY = f32x4.add(pushY, f32x4.mul(strength, gapY));
    v128.store(scratch + at, strength);
  }
  store<f32>(out, total(pushX));
  store<f32>(out, total(pushY), 4);
  for (let column: u32 = 2; column < dims; column++) {
    const place = v128.load32_splat(own + 4 * column);
    let force = f32x4.splat(0);
    for (let at: u32 = 0; at < stride; at += 16) {
      const gap = f32x4.sub(place, v128.load(columns + column * stride + at));
      force = f32x4.add(force, f32x4.mul(v128.load(scratch + at), gap));
    }
    store<f32>(out + 4 * column, total(force));
  }
  return total(sum);
}

export function findForces(
  first: u32,
  end: u32,
  dims: u32,
  starts: usize,
  edges: usize,
  places: usize,
  columns: usize,
  stride: u32,
  spans: usize,
  scratch: usize,
  forces: usize,
): void {
  const bytes = ((dims + 3) >> 2) * 16;
  for (let row = first; row < end; row++) {
    const own = places + row * bytes;
    const out = forces + row * (2 * bytes + 16);
    pull(
      own,
      bytes,
      places,
      edges + 8 * load<u32>(starts + 4 * row),
      edges + 8 * load<u32>(starts + 4 * row, 4),
      out,
    );
    store<f32>(spans + 4 * row, Infinity);
    store<f32>(out + 2 * bytes, push(own, dims, columns, stride, spans, scratch, out + bytes));
    store<f32>(spans + 4 * row, 1);
  }
}

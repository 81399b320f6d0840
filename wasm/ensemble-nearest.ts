// The twin of shaders/ensemble-nearest.wgsl, for one block of points. It has room to keep a view's
// distances, so it measures them once.

/** The bytes of eight floats: a column of a block, or one value for each of its points. */
const EIGHT: u32 = 32;

// @inline
function addSquare(sum: v128, points: v128, entry: v128): v128 {
  const gaps = f32x4.sub(points, entry);
  return f32x4.add(sum, f32x4.mul(gaps, gaps));
}

// @inline
function storeRoots(out: usize, left: v128, right: v128): void {
  v128.store(out, f32x4.sqrt(left));
  v128.store(out, f32x4.sqrt(right), 16);
}

/** The distances of the block's points to the four references at `entries`. */
// @inline
function tile(block: usize, columns: u32, entries: usize, out: usize): void {
  let left0 = f32x4.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  for (let at: u32 = 0; at < columns * EIGHT; at += EIGHT) {
    const left = v128.load(block + at);
    const right = v128.load(block + at, 16);
    let entry = v128.load32_splat(entries + at);
    left0 = addSquare(left0, left, entry);
    right0 = addSquare(right0, right, entry);
    entry = v128.load32_splat(entries + at, 4);
    left1 = addSquare(left1, left, entry);
    right1 = addSquare(right1, right, entry);
    entry = v128.load32_splat(entries + at, 8);
    left2 = addSquare(left2, left, entry);
    right2 = addSquare(right2, right, entry);
    entry = v128.load32_splat(entries + at, 12);
    left3 = addSquare(left3, left, entry);
    right3 = addSquare(right3, right, entry);
  }
  storeRoots(out, left0, right0);
  storeRoots(out + EIGHT, left1, right1);
  storeRoots(out + 2 * EIGHT, left2, right2);
  storeRoots(out + 3 * EIGHT, left3, right3);
}

/** For half a block: adds a view's distances to the scores, each over its two row sums. */
function addScores(distances: usize, count: u32, inverseSums: usize, views: u32, scores: usize): void {
  const zero = f32x4.splat(0);
  let sum = zero;
  for (let at: u32 = 0; at < count * EIGHT; at += EIGHT) sum = f32x4.add(sum, v128.load(distances + at));
  const inverse = v128.and(f32x4.div(f32x4.splat(1), sum), f32x4.gt(sum, zero));
  for (let reference: u32 = 0; reference < count; reference++) {
    const at = reference * EIGHT;
    const theirs = v128.load32_splat(inverseSums + (reference >> 3) * views * EIGHT + (reference & 7) * 4);
    const term = f32x4.mul(v128.load(distances + at), f32x4.add(inverse, theirs));
    v128.store(scores + at, f32x4.add(v128.load(scores + at), term));
  }
}

function leastScore(scores: usize, count: u32): v128 {
  let best = v128.load(scores);
  let winner = i32x4.splat(0);
  for (let reference: u32 = 1; reference < count; reference++) {
    const score = v128.load(scores + reference * EIGHT);
    winner = v128.bitselect(i32x4.splat(reference), winner, f32x4.lt(score, best));
    best = f32x4.pmin(best, score);
  }
  return winner;
}

export function nearestOfBlock(
  block: usize,
  views: u32,
  viewDims: u32,
  references: usize,
  inverseSums: usize,
  count: u32,
  distances: usize,
  scores: usize,
  nearest: usize,
): void {
  memory.fill(scores, 0, count * EIGHT);
  for (let view: u32 = 0; view < views; view++) {
    const columns = view * viewDims * EIGHT;
    for (let first: u32 = 0; first < count; first += 4) {
      const entries = references + (first >> 3) * views * viewDims * EIGHT + (first & 7) * 4;
      tile(block + columns, viewDims, entries + columns, distances + first * EIGHT);
    }
    addScores(distances, count, inverseSums + view * EIGHT, views, scores);
    addScores(distances + 16, count, inverseSums + view * EIGHT, views, scores + 16);
  }
  v128.store(nearest, leastScore(scores, count));
  v128.store(nearest, leastScore(scores + 16, count), 16);
}

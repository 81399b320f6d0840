// One run of Lloyd's iteration, the twin of shaders/lloyd. Each point keeps an upper bound on the
// distance to its own centre and, for each group of centres, a lower bound on the distances to the
// others (Yinyang k-means; with one group, Hamerly's). The bounds skip work and change no label.

const NONE: u32 = 0xffffffff;
/** Widens a bound by more than one step's rounding can take from it. */
const ROUNDING: f32 = 1.0 / 4194304;

let points: usize = 0;
let rowBytes: u32 = 0;
let dims: u32 = 0;
let weights: usize = 0;
let middle: usize = 0;
let radius: f64 = 0;

let labels: usize = 0;
let uppers: usize = 0;
let lowers: usize = 0;
let groupSize: u32 = 0;
/** Of a point's lower bounds, which fill whole quads. */
let groupBytes: u32 = 0;
let groupDrifts: usize = 0;

let k: u32 = 0;
let centers: usize = 0;
/** The centres in blocks of eight, column by column. Padding and closed cells are at infinity. */
let tiles: usize = 0;
/** In f64, for each centre: its mass, a gap, and its columns in whole quads. */
let sums: usize = 0;
let sumBytes: u32 = 0;
let drifts: usize = 0;
/** Factors on the squared distance to another cell, and to a point's own. */
let joins: usize = 0;
let stays: usize = 0;
let leastJoin: f32 = 1;
let emptyCount: u32 = 0;

export function setPoints(
  data: usize,
  stride: u32,
  columns: u32,
  weightArea: usize,
  sphereMiddle: usize,
  sphereRadius: f64,
): void {
  points = data;
  rowBytes = stride * 4;
  dims = columns;
  weights = weightArea;
  middle = sphereMiddle;
  radius = sphereRadius;
  sumBytes = 16 + ((dims + 3) >> 2) * 32;
}

export function setBounds(
  labelArea: usize,
  upperArea: usize,
  lowerArea: usize,
  driftArea: usize,
  size: u32,
  words: u32,
): void {
  labels = labelArea;
  uppers = upperArea;
  lowers = lowerArea;
  groupDrifts = driftArea;
  groupSize = size;
  groupBytes = words * 4;
}

// @inline
function tileLane(center: u32): usize {
  return tiles + (center >> 3) * dims * 32 + (center & 7) * 4;
}

function close(center: u32): void {
  for (let column: u32 = 0; column < dims; column++) store<f32>(tileLane(center) + column * 32, Infinity);
}

export function clearFactors(): void {
  for (let at: u32 = 0; at < ((k + 7) & ~7) * 4; at += 4) {
    store<f32>(joins + at, 1);
    store<f32>(stays + at, 1);
  }
  leastJoin = 1;
}

/** `cellArea` has three words for each centre of the tiles. */
export function setCenters(count: u32, rows: usize, tileArea: usize, sumArea: usize, cellArea: usize): void {
  const padded = (count + 7) & ~7;
  k = count;
  centers = rows;
  tiles = tileArea;
  sums = sumArea;
  drifts = cellArea;
  joins = drifts + padded * 4;
  stays = joins + padded * 4;
  clearFactors();
  for (let center = k; center < padded; center++) close(center);
  for (let center: u32 = 0; center < k; center++) {
    for (let column: u32 = 0; column < dims; column++) {
      store<f32>(tileLane(center) + column * 32, load<f32>(centers + (center * dims + column) * 4));
    }
  }
}

/** In column order, so that it has the same bits as a lane of `scanGroup`. */
// @inline
function keyTo(point: usize, center: u32): f32 {
  const row = centers + center * dims * 4;
  let key: f32 = 0;
  for (let at: u32 = 0; at < dims * 4; at += 4) {
    const gap = load<f32>(row + at) - load<f32>(point + at);
    key += gap * gap;
  }
  return key;
}

// @inline
function leastOfLanes(words: v128): v128 {
  const pairs = i32x4.min_u(words, v128.shuffle<u32>(words, words, 1, 0, 3, 2));
  return i32x4.min_u(pairs, v128.shuffle<u32>(pairs, pairs, 2, 3, 0, 1));
}

/** The least cost in a group, the second least, and the centre of the least; `own` is passed over. */
// @inline
function scanGroup(point: usize, first: u32, own: u32): v128 {
  const end = min(first + groupSize, k);
  const owns = i32x4.splat(own);
  const four = i32x4.splat(4);
  const pointEnd = point + dims * 4;
  let tile = tiles + first * dims * 4;
  let indices = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  // Costs are compared by their bits, so a lane of ones loses to any.
  let least = f32x4.splat(Infinity);
  let second = least;
  let nearest = indices;
  for (let center = first; center < end; center += 8) {
    let left = f32x4.splat(0);
    let right = left;
    for (let at = point; at < pointEnd; at += 4) {
      const value = v128.load32_splat(at);
      const leftGaps = f32x4.sub(v128.load(tile), value);
      const rightGaps = f32x4.sub(v128.load(tile, 16), value);
      left = f32x4.add(left, f32x4.mul(leftGaps, leftGaps));
      right = f32x4.add(right, f32x4.mul(rightGaps, rightGaps));
      tile += 32;
    }
    // Indices only rise, so the greater of two is the newer.
    left = v128.or(f32x4.mul(left, v128.load(joins + center * 4)), i32x4.eq(indices, owns));
    nearest = i32x4.max_u(nearest, v128.and(indices, f32x4.lt(left, least)));
    second = i32x4.min_u(second, i32x4.max_u(least, left));
    least = i32x4.min_u(least, left);
    indices = i32x4.add(indices, four);
    right = v128.or(f32x4.mul(right, v128.load(joins + center * 4, 16)), i32x4.eq(indices, owns));
    nearest = i32x4.max_u(nearest, v128.and(indices, f32x4.lt(right, least)));
    second = i32x4.min_u(second, i32x4.max_u(least, right));
    least = i32x4.min_u(least, right);
    indices = i32x4.add(indices, four);
  }
  const best = leastOfLanes(least);
  const winner = leastOfLanes(v128.or(nearest, i32x4.ne(least, best)));
  const runnerUp = leastOfLanes(i32x4.min_u(second, v128.or(least, i32x4.eq(nearest, winner))));
  return v128.shuffle<u32>(v128.shuffle<u32>(best, runnerUp, 0, 4, 0, 4), winner, 0, 1, 4, 4);
}

/** Looks in the groups that the bounds do not rule out, and gives the cheapest centre. */
// @inline
function search(point: usize, own: u32, upper: usize, bounds: usize, slack: f32): u32 {
  const ownKey: f32 = own === NONE ? Infinity : keyTo(point, own);
  let least: f32 = own === NONE ? Infinity : ownKey * load<f32>(stays + own * 4);
  let reach = sqrt(least) * slack;
  let nearest = own;
  let winningBound: usize = 0;
  let bound = bounds;
  for (let first: u32 = 0; first < k; first += groupSize, bound += 4) {
    if (load<f32>(bound) > reach) continue;
    const found = scanGroup(point, first, own);
    const roots = f32x4.sqrt(v128.shuffle<f32>(found, found, 0, 1, 0, 1));
    const cost = f32x4.extract_lane(found, 0);
    const center = u32(i32x4.extract_lane(found, 2));
    store<f32>(bound, f32x4.extract_lane(roots, 0));
    if (cost > least || (cost === least && center > nearest)) continue;
    if (winningBound !== 0) store<f32>(winningBound, sqrt(least));
    store<f32>(bound, f32x4.extract_lane(roots, 1));
    winningBound = bound;
    least = cost;
    nearest = center;
    reach = f32x4.extract_lane(roots, 0) * slack;
  }
  if (nearest === own) {
    store<f32>(upper, sqrt(ownKey));
    return own;
  }
  store<f32>(upper, sqrt(least / load<f32>(joins + nearest * 4)));
  if (own !== NONE) {
    const left = bounds + (own / groupSize) * 4;
    store<f32>(left, min(load<f32>(left), sqrt(ownKey)));
  }
  return nearest;
}

/** Loosens a point's lower bounds by the last update, and tells whether all are still beyond `reach`. */
// @inline
function allBeyond(bounds: usize, reach: f32): bool {
  let within = i32x4.splat(0);
  for (let at: u32 = 0; at < groupBytes; at += 16) {
    const shrunk = f32x4.mul(v128.load(bounds + at), f32x4.splat(1 - ROUNDING));
    const bound = f32x4.sub(shrunk, v128.load(groupDrifts + at));
    v128.store(bounds + at, bound);
    within = v128.or(within, f32x4.le(bound, f32x4.splat(reach)));
  }
  return !v128.any_true(within);
}

/** The lanes past the last column gather whatever follows it, and are never read. */
// @inline
function addPoint(point: usize, weight: f64, label: u32): void {
  const factor = f64x2.splat(weight);
  let sum = sums + label * sumBytes;
  store<f64>(sum, load<f64>(sum) + weight);
  for (let at: u32 = 0; at < dims * 4; at += 16, sum += 32) {
    const front = f64x2.promote_low_f32x4(v128.load64_zero(point + at));
    const back = f64x2.promote_low_f32x4(v128.load64_zero(point + at, 8));
    v128.store(sum, f64x2.add(v128.load(sum, 16), f64x2.mul(front, factor)), 16);
    v128.store(sum, f64x2.add(v128.load(sum, 32), f64x2.mul(back, factor)), 32);
  }
}

/** Labels the rows and adds them to their cells' sums. Gives how many that have weight changed cell. */
export function assign(first: u32, end: u32): u32 {
  const slack: f32 = (1 + f32(dims + 8) * ROUNDING) / sqrt(leastJoin);
  const usedBytes = ((k + groupSize - 1) / groupSize) * 4;
  let moved: u32 = 0;
  for (let row = first; row < end; row++) {
    const point = points + row * rowBytes;
    const bounds = lowers + row * groupBytes;
    const upper = uppers + row * 4;
    const own = load<u32>(labels + row * 4);
    const weight: f32 = weights === 0 ? 1 : load<f32>(weights + row * 4);
    let label = own;
    let safe = false;
    if (own === NONE) {
      for (let at = usedBytes; at < groupBytes; at += 4) store<f32>(bounds + at, Infinity);
    } else {
      const distance = (load<f32>(upper) + load<f32>(drifts + own * 4)) * (1 + ROUNDING);
      store<f32>(upper, distance);
      // A factor of one or more is at least its root.
      safe = allBeyond(bounds, distance * slack * load<f32>(stays + own * 4));
    }
    if (!safe) {
      label = search(point, own, upper, bounds, slack);
      store<u32>(labels + row * 4, label);
      moved += u32(label !== own && weight > 0);
    }
    addPoint(point, weight, label);
  }
  return moved;
}

/** Moves a centre to the mean of its points, or from there onto the sphere. Gives its squared shift. */
function moveCenter(center: u32, sum: usize, mass: f64): f64 {
  let stretch: f64 = 0;
  if (radius > 0) {
    let squares: f64 = 0;
    for (let column: u32 = 0; column < dims; column++) {
      const spoke = load<f64>(sum + column * 8, 16) / mass - load<f32>(middle + column * 4);
      squares += spoke * spoke;
    }
    if (squares < 1e-12 * radius * radius) return 0;
    stretch = radius / sqrt(squares) - 1;
  }
  let shift: f64 = 0;
  for (let column: u32 = 0; column < dims; column++) {
    const at = centers + (center * dims + column) * 4;
    const mean = load<f64>(sum + column * 8, 16) / mass;
    const after = f32(mean + stretch * (mean - load<f32>(middle + column * 4)));
    const step = f64(after) - load<f32>(at);
    shift += step * step;
    store<f32>(at, after);
    store<f32>(tileLane(center) + column * 32, after);
  }
  return shift;
}

function weighCell(center: u32, size: f32): void {
  if (size === 0) close(center);
  else {
    store<f32>(joins + center * 4, size / (size + 1));
    store<f32>(stays + center * 4, size > 1 ? size / (size - 1) : 0);
    leastJoin = min(leastJoin, size / (size + 1));
  }
}

/** Moves every centre, and gives the sum of the squared shifts. */
export function update(hartigan: bool): f64 {
  let total: f64 = 0;
  emptyCount = 0;
  leastJoin = 1;
  memory.fill(groupDrifts, 0, groupBytes);
  for (let center: u32 = 0; center < k; center++) {
    const sum = sums + center * sumBytes;
    const mass = load<f64>(sum);
    const shift = mass > 0 ? moveCenter(center, sum, mass) : 0;
    const drift = f32(sqrt(shift)) * (1 + f32(dims + 8) * ROUNDING);
    const groupDrift = groupDrifts + (center / groupSize) * 4;
    store<f32>(drifts + center * 4, drift);
    store<f32>(groupDrift, max(load<f32>(groupDrift), drift));
    if (hartigan) weighCell(center, f32(mass));
    emptyCount += u32(mass === 0);
    total += shift;
  }
  memory.fill(sums, 0, k * sumBytes);
  return total;
}

export function emptyCells(): u32 {
  return emptyCount;
}

// Each point keeps an upper bound on the distance to its own centre and, for each group of centres, a
// lower bound on the distances to the others (Yinyang k-means; with one group, Hamerly's).

import {
  centers,
  dims,
  drifts,
  groupBytes,
  groupCount,
  groupDrifts,
  groupSize,
  joins,
  k,
  labels,
  leastJoin,
  members,
  NONE,
  points,
  ROUNDING,
  relabel,
  rowBytes,
  slotOf,
  stays,
  tiles,
} from './run';

export let uppers: usize = 0;
export let lowers: usize = 0;

export function setBounds(upperArea: usize, lowerArea: usize): void {
  uppers = upperArea;
  lowers = lowerArea;
}

/** A centre is ruled out if it is this many times as far as another. */
// @inline
export function slackFactor(): f32 {
  return (1 + f32(dims + 8) * ROUNDING) / sqrt(load<f32>(leastJoin));
}

/** In column order, so that it has the same bits as a lane of `searchGroup`. */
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

/** The least cost in a group, the second least, and the slot of the least; slot `own` is passed over. */
// @inline
function searchGroup(point: usize, first: u32, own: u32): v128 {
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
  for (let slot = first; slot < end; slot += 8) {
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
    left = v128.or(f32x4.mul(left, v128.load(joins + slot * 4)), i32x4.eq(indices, owns));
    nearest = i32x4.max_u(nearest, v128.and(indices, f32x4.lt(left, least)));
    second = i32x4.min_u(second, i32x4.max_u(least, left));
    least = i32x4.min_u(least, left);
    indices = i32x4.add(indices, four);
    right = v128.or(f32x4.mul(right, v128.load(joins + slot * 4, 16)), i32x4.eq(indices, owns));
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

/** Gives the cheapest centre, from the groups that the bounds on all but `own` do not rule out. */
export function search(row: u32, own: u32, slack: f32): u32 {
  const point = points + row * rowBytes;
  const bounds = lowers + row * groupBytes;
  const ownSlot = own === NONE ? NONE : slotOf(own);
  const ownKey: f32 = own === NONE ? Infinity : keyTo(point, own);
  let least: f32 = own === NONE ? Infinity : ownKey * load<f32>(stays + own * 4);
  let reach = sqrt(least) * slack;
  let nearest = own;
  let winningBound: usize = 0;
  let bound = bounds;
  for (let first: u32 = 0; first < k; first += groupSize, bound += 4) {
    if (load<f32>(bound) > reach) continue;
    const found = searchGroup(point, first, ownSlot);
    const roots = f32x4.sqrt(v128.shuffle<f32>(found, found, 0, 1, 0, 1));
    const cost = f32x4.extract_lane(found, 0);
    const center = load<u32>(members + i32x4.extract_lane(found, 2) * 4);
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
    store<f32>(uppers + row * 4, sqrt(ownKey));
    return own;
  }
  store<f32>(uppers + row * 4, sqrt(least / load<f32>(joins + slotOf(nearest) * 4)));
  if (own !== NONE) {
    const left = bounds + (ownSlot / groupSize) * 4;
    store<f32>(left, min(load<f32>(left), sqrt(ownKey)));
  }
  return nearest;
}

/** Brings a point's bounds up to date with the centres, and tells whether they prove its label. */
// @inline
export function keepsLabel(row: u32, own: u32, slack: f32): bool {
  const bounds = lowers + row * groupBytes;
  const end = groupBytes;
  if (own === NONE) {
    store<f32>(uppers + row * 4, Infinity);
    v128.store(bounds + end - 16, f32x4.splat(Infinity));
    for (let group: u32 = 0; group < groupCount; group++) store<f32>(bounds + group * 4, 0);
    return false;
  }
  const upper = (load<f32>(uppers + row * 4) + load<f32>(drifts + own * 4)) * (1 + ROUNDING);
  store<f32>(uppers + row * 4, upper);
  // A factor of one or more is at least its root.
  const reach = f32x4.splat(upper * slack * load<f32>(stays + own * 4));
  const steps = groupDrifts;
  const shrink = f32x4.splat(1 - ROUNDING);
  let within = i32x4.splat(0);
  for (let at: u32 = 0; at < end; at += 16) {
    const bound = f32x4.sub(f32x4.mul(v128.load(bounds + at), shrink), v128.load(steps + at));
    v128.store(bounds + at, bound);
    within = v128.or(within, f32x4.le(bound, reach));
  }
  return !v128.any_true(within);
}

export function assignRows(first: u32, end: u32): void {
  const slack = slackFactor();
  for (let row = first; row < end; row++) {
    const own = load<u32>(labels + row * 4);
    if (!keepsLabel(row, own, slack)) relabel(row, search(row, own, slack));
  }
}

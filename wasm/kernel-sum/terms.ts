// The terms of a kernel sum, for a block of eight queries and a run of references. A lane is a query.
// Measuring and summing are separate loops, so that each has the registers to itself.

import { curve, dims, fold, references, scratch, settings, tagsAt } from '../search/job';
import { MIXED, storeFidelityKeys, storeMixedKeys } from '../search/pairs';
import { halve } from '../shared/halve';
import { distancesOf, foldGaps, SQUARES } from '../shared/lanes';

export const STEP: u32 = 0;
const GAUSSIAN: u32 = 1;
const EXPONENTIAL: u32 = 2;
const CONE: u32 = 3;
const RECIPROCAL: u32 = 4;
const DISTANCE: u32 = 5;
const ROOT: u32 = 1;
/** The least term whose square is a normal f32. */
const LEAST_ROOT = f32(0.5 / 2147483648 / 2147483648);

/** The most references that are measured at a time. */
export const RUN: u32 = 64;
/** In the scratch area: eight lanes for each reference of a run. */
export const RATIOS: usize = 0;
/** Eight sums in f64. */
export const RUNG_BYTES: usize = 64;

/** In capitals are the constants that the shader is compiled with. */
@unmanaged
class Settings {
  negligible: f32;
  enough: f32;
  KERNEL: u32;
  WEIGHTED: u32;
  RUNGS: u32;
}

// @inline
export function setting(): Settings {
  return changetype<Settings>(settings);
}

/** What distances are multiplied by, so that the exponentials become powers of two. */
export function scaleFor(radius: f32): f32 {
  const kernel = setting().KERNEL;
  return f32(
    (kernel === GAUSSIAN ? Math.sqrt(Math.LOG2E) : kernel === EXPONENTIAL ? Math.LOG2E : 1) / radius,
  );
}

/** A ratio whose term is zero. */
// @inline
export function ignoredRatio(): f32 {
  return setting().KERNEL === DISTANCE ? 0 : f32.POSITIVE_INFINITY;
}

/** Turns `count` rows of keys into what `termsOf` takes: scaled distances, squared for the Gaussian. */
export function scaleKeys(scales: usize, count: u32): void {
  const squares = setting().KERNEL === GAUSSIAN;
  for (let at = scratch + RATIOS, end = at + count * 32; at < end; at += 16) {
    const scale = v128.load(scales + ((at - scratch) & 16));
    const ratios = f32x4.mul(distancesOf(curve, v128.load(at)), scale);
    v128.store(at, squares ? f32x4.mul(ratios, ratios) : ratios);
  }
}

// @inline
function ratiosOf(euclidean: bool, squares: bool, keys: v128, scale: v128): v128 {
  if (!euclidean) return keys;
  // Two products, since the square of a scale may not fit an f32.
  return f32x4.mul(squares ? f32x4.mul(keys, scale) : f32x4.sqrt(keys), scale);
}

// @inline
function foldRun(euclidean: bool, columns: u32, block: usize, scales: usize, start: u32, count: u32): void {
  const by = euclidean ? SQUARES : fold;
  const squares = setting().KERNEL === GAUSSIAN;
  const first = references + start * columns * 4;
  const zero = f32x4.splat(0);
  for (let place: u32 = 0, to = scratch + RATIOS; place < count; place += 2, to += 64) {
    const pair = first + (place >> 3) * columns * 32 + (place & 7) * 4;
    let left = zero;
    let right = zero;
    let nextLeft = zero;
    let nextRight = zero;
    for (let at: usize = 0; at < columns * 32; at += 32) {
      const lefts = v128.load(block + at);
      const rights = v128.load(block + at, 16);
      const value = v128.load32_splat(pair + at);
      const next = v128.load32_splat(pair + at, 4);
      left = foldGaps(by, left, f32x4.sub(value, lefts));
      right = foldGaps(by, right, f32x4.sub(value, rights));
      nextLeft = foldGaps(by, nextLeft, f32x4.sub(next, lefts));
      nextRight = foldGaps(by, nextRight, f32x4.sub(next, rights));
    }
    const leftScale = v128.load(scales);
    const rightScale = v128.load(scales, 16);
    v128.store(to, ratiosOf(euclidean, squares, left, leftScale));
    v128.store(to, ratiosOf(euclidean, squares, right, rightScale), 16);
    v128.store(to, ratiosOf(euclidean, squares, nextLeft, leftScale), 32);
    v128.store(to, ratiosOf(euclidean, squares, nextRight, rightScale), 48);
  }
}

/** Stores the ratios of a block of queries to `count` references from `start`, which begins a block. */
export function measureRun(block: usize, scales: usize, start: u32, count: u32): void {
  if (curve === ROOT) {
    foldRun(true, dims, block, scales, start, count);
    return;
  }
  if (fold < MIXED) foldRun(false, dims, block, scales, start, count);
  for (let place: u32 = 0; fold >= MIXED && place < count; place++) {
    const reference = references + (start + (place & ~7)) * dims * 4 + (place & 7) * 4;
    if (fold === MIXED) storeMixedKeys(reference, block, scratch + RATIOS + place * 32);
    else storeFidelityKeys(reference, block, scratch + RATIOS + place * 32);
  }
  scaleKeys(scales, count);
}

// @inline
export function termsOf(kernel: u32, ratios: v128): v128 {
  const one = f32x4.splat(1);
  if (kernel <= EXPONENTIAL) return halve(ratios);
  if (kernel === CONE) return f32x4.pmax(f32x4.splat(0), f32x4.sub(one, ratios));
  return kernel === RECIPROCAL ? f32x4.div(one, f32x4.add(one, ratios)) : ratios;
}

/** The terms of the next narrower Gaussian. */
// @inline
export function nextRung(terms: v128): v128 {
  const kept = v128.and(terms, f32x4.ge(terms, f32x4.splat(LEAST_ROOT)));
  return f32x4.mul(kept, kept);
}

/** Adds four lanes to their sums in f64. */
// @inline
export function addToSums(sums: usize, terms: v128): void {
  const upper = v128.shuffle<f32>(terms, terms, 2, 3, 2, 3);
  v128.store(sums, f64x2.add(v128.load(sums), f64x2.promote_low_f32x4(terms)));
  v128.store(sums, f64x2.add(v128.load(sums, 16), f64x2.promote_low_f32x4(upper)), 16);
}

// @inline
function addUp(kernel: u32, weighted: bool, climbs: bool, start: u32, count: u32, sums: usize): void {
  // Few terms meet in f32, so that the sums of points that mirror each other still tie. A ladder is coarser anyway.
  const step = climbs ? RUN : 4;
  for (let half: usize = 0; half < 32; half += 16) {
    const ratios = scratch + half;
    const own = sums + 2 * half;
    for (let place: u32 = 0; place < count; ) {
      let first = f32x4.splat(0);
      let second = first;
      let third = first;
      let fourth = first;
      for (const end = min(place + step, count); place < end; place++) {
        let terms = termsOf(kernel, v128.load(ratios + place * 32, RATIOS));
        const weight = weighted ? v128.load32_splat(tagsAt(start + place, 1)) : terms;
        first = f32x4.add(first, weighted ? f32x4.mul(terms, weight) : terms);
        if (!climbs) continue;
        terms = nextRung(terms);
        second = f32x4.add(second, weighted ? f32x4.mul(terms, weight) : terms);
        terms = nextRung(terms);
        third = f32x4.add(third, weighted ? f32x4.mul(terms, weight) : terms);
        terms = nextRung(terms);
        fourth = f32x4.add(fourth, weighted ? f32x4.mul(terms, weight) : terms);
      }
      addToSums(own, first);
      if (!climbs) continue;
      addToSums(own + RUNG_BYTES, second);
      addToSums(own + 2 * RUNG_BYTES, third);
      addToSums(own + 3 * RUNG_BYTES, fourth);
    }
  }
}

/** Adds the measured run to each rung's sums. The usual cases get loops without the others' tests. */
export function sumRun(start: u32, count: u32, sums: usize): void {
  const kernel = setting().KERNEL;
  const weighted = setting().WEIGHTED !== 0;
  if (setting().RUNGS > 1) addUp(GAUSSIAN, weighted, true, start, count, sums);
  else if (kernel > EXPONENTIAL) addUp(kernel, weighted, false, start, count, sums);
  else if (weighted) addUp(GAUSSIAN, true, false, start, count, sums);
  else addUp(GAUSSIAN, false, false, start, count, sums);
}

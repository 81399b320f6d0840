// Kernel sums other than counts. A query meets thousands of references, so eight share each walk of the
// tree, and a subtree that they all need is summed without further tests.

import {
  dims,
  fold,
  givenWord,
  leafSpan,
  NONE,
  nodeQuads,
  nodes,
  queryAt,
  referenceCount,
  scratch,
  stateAt,
  summary,
} from '../search/job';
import { foldGaps } from '../shared/lanes';
import {
  addToSums,
  ignoredRatio,
  measureRun,
  nextRung,
  RATIOS,
  RUN,
  RUNG_BYTES,
  scaleFor,
  scaleKeys,
  setting,
  sumRun,
  termsOf,
} from './terms';

// A tally is what a block of queries keeps. These are its offsets, each to eight lanes.
const SCALES: usize = 0;
const OWNS: usize = 32;
/** A subtree with no term above this is left out. */
const FAINT: usize = 64;
/** In f64, for each rung. */
const SUMS: usize = 128;
const TALLY_BYTES: usize = 512;
const TALLIES: usize = 4096;
/** Queries that meet a run of references while it is in the cache. */
const QUERY_GROUP: u32 = 32;
/** Testing the halves of so small a subtree costs more than it saves. */
const FEW_LEAVES: u32 = 2;

// @inline
function tallyOf(slot: u32): usize {
  return scratch + TALLIES + ((slot % QUERY_GROUP) >> 3) * TALLY_BYTES;
}

function begin(slot: u32, end: u32): void {
  const tally = tallyOf(slot);
  for (let at = SUMS; at < SUMS + setting().RUNGS * RUNG_BYTES; at += 16)
    v128.store(tally + at, f32x4.splat(0));
  for (let lane: u32 = 0; lane < 8; lane++) {
    const asks = slot + lane < end;
    const at = tally + lane * 4;
    store<f32>(at, asks ? scaleFor(reinterpret<f32>(givenWord(slot + lane, 1))) : 1, SCALES);
    store<u32>(at, asks ? givenWord(slot + lane, 0) : NONE, OWNS);
    store<f32>(at, asks ? 0 : f32.POSITIVE_INFINITY, FAINT);
  }
}

function finish(slot: u32, end: u32): void {
  for (let lane: u32 = 0; lane < min<u32>(8, end - slot); lane++) {
    for (let rung: u32 = 0; rung < setting().RUNGS; rung++)
      store<f32>(
        stateAt(slot + lane) + rung * 4,
        f32(load<f64>(tallyOf(slot) + rung * RUNG_BYTES + lane * 8, SUMS)),
      );
  }
}

function raiseFaint(tally: usize): void {
  const negligible = f64x2.splat(setting().negligible);
  for (let at: usize = 0; at < 32; at += 8) {
    const sums = v128.load(tally + 2 * at, SUMS);
    const faint = f32x4.pmax(
      v128.load64_zero(tally + at, FAINT),
      f32x4.demote_f64x2_zero(f64x2.mul(sums, negligible)),
    );
    v128.store64_lane(tally + at, faint, 0, FAINT);
  }
}

// @inline
function holdsQuery(tally: usize, start: u32, count: u32): bool {
  const from = i32x4.splat(start);
  const left = i32x4.sub(v128.load(tally, OWNS), from);
  const right = i32x4.sub(v128.load(tally, OWNS + 16), from);
  return v128.any_true(i32x4.lt_u(i32x4.min_u(left, right), i32x4.splat(count)));
}

function addRun(slot: u32, start: u32, count: u32): void {
  const tally = tallyOf(slot);
  measureRun(queryAt(slot), tally + SCALES, start, count);
  if (holdsQuery(tally, start, count)) {
    for (let lane: u32 = 0; lane < 8; lane++) {
      const place = load<u32>(tally + lane * 4, OWNS) - start;
      if (place < count) store<f32>(scratch + place * 32 + lane * 4, ignoredRatio(), RATIOS);
    }
  }
  sumRun(start, count, tally + SUMS);
  raiseFaint(tally);
}

/** Adds a subtree whose terms are alike for each query: those that `walk` left in place of the ratios. */
function addAlike(tally: usize, weight: f32): void {
  for (let half: usize = 0; half < 32; half += 16) {
    let terms = v128.load(scratch + half, RATIOS);
    for (let rung: u32 = 0; rung < setting().RUNGS; rung++, terms = nextRung(terms))
      addToSums(tally + SUMS + rung * RUNG_BYTES + 2 * half, f32x4.mul(terms, f32x4.splat(weight)));
  }
  raiseFaint(tally);
}

/** Measures a box's nearest and farthest corners, as a run of two. */
function measureBox(slot: u32, box: usize): void {
  const zero = f32x4.splat(0);
  for (let half: usize = 0; half < 32; half += 16) {
    let near = zero;
    let far = zero;
    for (let column: u32 = 0; column < dims; column++) {
      const values = v128.load(queryAt(slot) + column * 32 + half);
      const below = f32x4.sub(v128.load32_splat(box + column * 4), values);
      const above = f32x4.sub(values, v128.load32_splat(box + nodeQuads() * 16 + column * 4));
      near = foldGaps(fold, near, f32x4.pmax(zero, f32x4.pmax(below, above)));
      far = foldGaps(fold, far, f32x4.pmin(below, above));
    }
    v128.store(scratch + half, near, RATIOS);
    v128.store(scratch + half, far, RATIOS + 32);
  }
  scaleKeys(tallyOf(slot) + SCALES, 2);
}

function walk(slot: u32): void {
  const tally = tallyOf(slot);
  const cornerBytes = nodeQuads() * 16;
  let first: u32 = 0;
  let leaves = leafSpan;
  let pending: u32 = 0;
  while (leaves !== 0) {
    const start = first * 8;
    if (start < referenceCount) {
      const node = 2 * first + leaves - 1;
      const box = nodes + node * 2 * cornerBytes;
      const count = min(leaves * 8, referenceCount - start);
      measureBox(slot, box);
      let needed = false;
      let neededToTheEnd = false;
      let varies = false;
      for (let half: usize = 0; half < 32; half += 16) {
        const atNear = termsOf(setting().KERNEL, v128.load(scratch + half, RATIOS));
        const atFar = termsOf(setting().KERNEL, v128.load(scratch + half, RATIOS + 32));
        const faint = v128.load(tally + half, FAINT);
        const needs = f32x4.gt(atNear, faint);
        v128.store(scratch + half, v128.and(atNear, needs), RATIOS);
        needed = needed || v128.any_true(needs);
        neededToTheEnd = neededToTheEnd || v128.any_true(f32x4.gt(atFar, faint));
        varies = varies || v128.any_true(v128.and(needs, f32x4.ne(atNear, atFar)));
      }
      if (needed) {
        if (!varies && !holdsQuery(tally, start, count)) {
          addAlike(tally, setting().WEIGHTED ? reinterpret<f32>(summary(node, 0)) : f32(count));
        } else if (leaves <= (neededToTheEnd ? RUN / 8 : FEW_LEAVES)) {
          addRun(slot, start, count);
        } else {
          const axis = load<u32>(box + 2 * cornerBytes - 4) & 31;
          leaves >>= 1;
          pending |= leaves;
          first += leaves * u32(load<f32>(queryAt(slot) + axis * 32) > load<f32>(box + cornerBytes - 4));
          continue;
        }
      }
    }
    leaves = pending & (0 - pending);
    pending ^= leaves;
    first = (first & (0 - leaves)) ^ leaves;
  }
}

/** Runs the queries in these slots. The first begins a group. */
export function sumInBlocks(first: u32, sliceEnd: u32): void {
  for (let group = first; group < sliceEnd; group += QUERY_GROUP) {
    const end = min(group + QUERY_GROUP, sliceEnd);
    for (let slot = group; slot < end; slot += 8) begin(slot, end);
    if (nodes !== 0) {
      for (let slot = group; slot < end; slot += 8) walk(slot);
    } else {
      for (let start: u32 = 0; start < referenceCount; start += RUN) {
        for (let slot = group; slot < end; slot += 8) addRun(slot, start, min(RUN, referenceCount - start));
      }
    }
    for (let slot = group; slot < end; slot += 8) finish(slot, end);
  }
}

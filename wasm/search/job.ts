// The search in hand. Its arrays are laid out as for the shaders: see shaders/search/common.wgsl.

export const NONE: u32 = 0xffffffff;
export const FAR: f32 = f32.MAX_VALUE;
export const UNBOUNDED: u32 = 0x7f7ffffe;

export const SKIP: u32 = 0;
export const OPEN: u32 = 1;
export const WHOLE: u32 = 2;

/** Where the batch starts among the queries. A query's slot is its place in the batch. */
export let firstQuery: u32 = 0;
export let dims: u32 = 0;
export let fold: u32 = 0;
export let curve: u32 = 0;
export let queries: usize = 0;
export let references: usize = 0;
export let referenceCount: u32 = 0;
/** Zero for dense tiles. */
export let nodes: usize = 0;
export let leafSpan: u32 = 0;
export let state: usize = 0;
export let settings: usize = 0;
export let table: usize = 0;
export let scratch: usize = 0;
export let columnWeights: usize = 0;
export let categoricalDims: u32 = 0;
let stateWords: u32 = 0;
let given: usize = 0;
let givenWords: u32 = 0;
let tags: usize = 0;
let tagCount: u32 = 0;
let summaries: usize = 0;
let summaryCount: u32 = 0;

@unmanaged
class Job {
  dims: u32;
  fold: u32;
  curve: u32;
  queries: usize;
  references: usize;
  referenceCount: u32;
  nodes: usize;
  leafSpan: u32;
  stateWords: u32;
  givenWords: u32;
  given: usize;
  tags: usize;
  tagCount: u32;
  summaries: usize;
  summaryCount: u32;
  settings: usize;
  table: usize;
  columnWeights: usize;
  categoricalDims: u32;
}

/** Copies the job to globals, which the compiler knows that no store can change. */
export function configure(job: Job, ownScratch: usize, states: usize, batchStart: u32): void {
  scratch = ownScratch;
  state = states;
  firstQuery = batchStart;
  dims = job.dims;
  fold = job.fold;
  curve = job.curve;
  queries = job.queries;
  references = job.references;
  referenceCount = job.referenceCount;
  nodes = job.nodes;
  leafSpan = job.leafSpan;
  stateWords = job.stateWords;
  givenWords = job.givenWords;
  given = job.given + batchStart * givenWords * 4;
  tags = job.tags;
  tagCount = job.tagCount;
  summaries = job.summaries;
  summaryCount = job.summaryCount;
  settings = job.settings;
  table = job.table;
  columnWeights = job.columnWeights;
  categoricalDims = job.categoricalDims;
}

/** The query's first column. The others follow 32 bytes apart. */
// @inline
export function queryAt(slot: u32): usize {
  return queries + ((firstQuery + slot) >> 3) * dims * 32 + ((firstQuery + slot) & 7) * 4;
}

// @inline
export function givenWord(slot: u32, word: u32): u32 {
  return load<u32>(given + (slot * givenWords + word) * 4);
}

// @inline
export function stateAt(slot: u32): usize {
  return state + slot * stateWords * 4;
}

/** The address of one tag of the four references from `position`. */
// @inline
export function tagsAt(position: u32, tag: u32): usize {
  return tags + ((position >> 3) * tagCount + tag) * 32 + (position & 7) * 4;
}

// @inline
export function summary(node: u32, which: u32): u32 {
  return load<u32>(summaries + (node * summaryCount + which) * 4);
}

// @inline
export function nodeQuads(): u32 {
  return dims / 4 + 1;
}

/** A row and a key as one number that orders by the key, then by the row. */
// @inline
export function pairOf(row: u32, key: u32): u64 {
  return (u64(key) << 32) | u64(row);
}

// @inline
export function keyOf(pair: u64): f32 {
  return reinterpret<f32>(u32(pair >> 32));
}

/** No pair in the subtree is less than this one. */
// @inline
export function bestPossible(node: u32, near: f32): u64 {
  return pairOf(load<u32>(nodes + (node + 1) * nodeQuads() * 32 - 4) >> 5, reinterpret<u32>(near));
}

/** Puts four keys where `laneKey` can pick one by a number that is not a constant. */
// @inline
export function spillKeys(keys: v128): void {
  v128.store(scratch, keys);
}

// @inline
export function laneKey(lane: u32): u32 {
  return load<u32>(scratch + lane * 4);
}

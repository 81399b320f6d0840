import type { CpuSession } from '../cpu/session.ts';
import { leafSpan } from '../layout.ts';
import { Pacer } from '../pacer.ts';
import { type Plan, planSearch, type Search } from './plan.ts';

/** Small enough for a batch's states to be still in cache when they are collected. */
const BATCH_WORDS = 2 ** 19;
const SCRATCH_WORDS = 3072;
/** The group of queries that the dense traversal runs together. */
const QUERY_GROUP = 32;
/** Enough that little time is lost waiting for the last of a batch. */
const SLICES_FOR_A_THREAD = 16;

/** The address of a `Job` of wasm/search/job.ts. */
function describeJob(cpu: CpuSession, search: Search, plan: Plan, table: number): number {
  const { wasm, settings, constants } = search.keep;
  const { mixture } = search.references;
  const { keys, references, queries } = plan;
  const blocks = cpu.upload(references.blocks);
  return cpu.record(wasm, 'Job', {
    dims: references.dims,
    fold: keys.fold,
    curve: keys.curve,
    queries: queries === references ? blocks : cpu.upload(queries.blocks),
    references: blocks,
    referenceCount: references.count,
    nodes: references.nodes ? cpu.upload(references.nodes) : 0,
    leafSpan: leafSpan(references.count),
    stateWords: search.stateWords,
    givenWords: plan.givenWords,
    given: cpu.upload(plan.given),
    tags: cpu.upload(plan.tags),
    tagCount: plan.tagCount,
    summaries: cpu.upload(plan.summaries),
    summaryCount: plan.summaryCount,
    settings: wasm.records.Settings ? cpu.record(wasm, 'Settings', { ...settings, ...constants }) : 0,
    table,
    columnWeights: mixture ? cpu.upload(mixture.columnWeights) : 0,
    categoricalDims: mixture?.categoricalDims ?? 0,
  });
}

export async function searchOnCpu(cpu: CpuSession, search: Search): Promise<void> {
  const plan = await planSearch(cpu, search);
  const { count, rows } = plan.queries;
  const { keep, stateWords, table = new Uint32Array() } = search;
  const threads = search.table && !keep.atomicTable ? 1 : cpu.threads;
  const inGroups = (queries: number): number => Math.ceil(queries / QUERY_GROUP) * QUERY_GROUP;
  const least = Math.min(inGroups(count), QUERY_GROUP * threads);
  const largest = Math.min(inGroups(count), Math.max(least, inGroups(BATCH_WORDS / stateWords)));
  const tableArea = cpu.upload(table);
  const job = describeJob(cpu, search, plan, tableArea);
  const scratch = Array.from({ length: threads }, () => cpu.allocate(SCRATCH_WORDS));
  // A batch is collected while the other threads fill the next.
  const stateAreas = [cpu.allocate(largest * stateWords), cpu.allocate(largest * stateWords)];
  let collectLast: (() => void) | undefined;

  const pacer = new Pacer('cpu', least, largest, least);
  for (let next = 0; next < count; stateAreas.reverse()) {
    const [first, states] = [next, stateAreas[0]];
    const size = Math.min(pacer.size, count - first);
    const started = performance.now();
    await cpu.spread({
      wasm: keep.wasm,
      setUp: (thread) => [['configure', job, scratch[thread], states, first]],
      run: 'search',
      count: size,
      step: threads === 1 ? size : inGroups(size / threads / SLICES_FOR_A_THREAD),
      meanwhile: collectLast,
      fraction: (done) => (first + done) / count,
    });
    pacer.record(performance.now() - started);
    collectLast = () =>
      search.collect(cpu.words(states, size * stateWords), rows.subarray(first, first + size));
    next += size;
  }
  collectLast?.();
  table.set(cpu.words(tableArea, table.length));
}

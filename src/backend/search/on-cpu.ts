import type { CpuSession } from '../cpu/session.ts';
import { leafSpan } from '../layout.ts';
import { Pacer } from '../pacer.ts';
import { structWriter } from '../wgsl.ts';
import { type Plan, planSearch, type Search } from './plan.ts';

/** Small enough for a batch's states to be still in cache when they are collected. */
const BATCH_WORDS = 2 ** 19;
const SCRATCH_WORDS = 3072;
/** The group of queries that the dense traversal runs together. */
const QUERY_GROUP = 32;
/** Enough that little time is lost waiting for the last of a batch. */
const SLICES_FOR_A_THREAD = 16;

/** The words that `configure` reads, in wasm/search/job.ts. */
function describeJob(cpu: CpuSession, search: Search, plan: Plan, table: number): number[] {
  const { keep, stateWords } = search;
  const { mixture } = search.references;
  const { keys, references, queries } = plan;
  const blocks = cpu.upload(references.blocks);
  const settings = [
    ...structWriter(keep.wgsl, 'Settings')(keep.settings),
    ...Object.values(keep.constants ?? {}),
  ];
  return [
    [references.dims, keys.fold, keys.curve],
    [queries === references ? blocks : cpu.upload(queries.blocks), blocks, references.count],
    [references.nodes ? cpu.upload(references.nodes) : 0, leafSpan(references.count)],
    [stateWords, plan.givenWords, cpu.upload(plan.given)],
    [cpu.upload(plan.tags), plan.tagCount, cpu.upload(plan.summaries), plan.summaryCount],
    [cpu.upload(Uint32Array.from(settings, Number)), table],
    mixture ? [cpu.upload(mixture.columnWeights), mixture.categoricalDims] : [0, 0],
  ].flat();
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
  const job = cpu.upload(Uint32Array.from(describeJob(cpu, search, plan, tableArea)));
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

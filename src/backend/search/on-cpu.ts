import { Column } from '../columns/column.ts';
import { BatchSizer } from '../cpu/batch-sizer.ts';
import type { CpuSession } from '../cpu/session.ts';
import { leafSpan } from '../tree/layout.ts';
import type { Output, Plan } from './plan.ts';

/** Small enough for a batch's states to be still in cache when they are collected. */
const BATCH_WORDS = 2 ** 19;
const SCRATCH_WORDS = 3072;
/** The group of queries that the dense traversal runs together. */
const QUERY_GROUP = 32;
/** Enough that little time is lost waiting for the last of a batch. */
const SLICES_FOR_A_THREAD = 16;

/** The address of a `Job` of wasm/search/job.ts. */
function describeJob(cpu: CpuSession, plan: Plan): number {
  const { references, queries, given, tags, summaries, stateWords } = plan;
  const { wasm, settings, constants } = plan.keep;
  const { count, dims, mixture } = references.points;
  const addressOf = (column?: Column): number => (column ? cpu.addressOf(column) : 0);
  return cpu.record(wasm, 'Job', {
    dims,
    fold: references.keys.fold,
    curve: references.keys.curve,
    queries: addressOf(queries.blocks),
    references: addressOf(references.blocks),
    referenceCount: count,
    nodes: addressOf(references.nodes),
    leafSpan: leafSpan(count),
    stateWords,
    givenWords: given.width,
    given: addressOf(given),
    tags: addressOf(tags),
    tagCount: tags.width,
    summaries: addressOf(summaries),
    summaryCount: plan.summaryCount,
    settings: wasm.records.Settings ? cpu.record(wasm, 'Settings', { ...settings, ...constants }) : 0,
    table: addressOf(plan.table),
    columnWeights: mixture ? cpu.upload(mixture.columnWeights) : 0,
    categoricalDims: mixture?.categoricalDims ?? 0,
  });
}

export async function searchOnCpu(cpu: CpuSession, plan: Plan & { output: Output }): Promise<void> {
  const { keep, stateWords, output, queries } = plan;
  const { count } = queries.points;
  const { threads } = cpu;
  const inGroups = (size: number): number => Math.ceil(size / QUERY_GROUP) * QUERY_GROUP;
  const least = Math.min(inGroups(count), QUERY_GROUP * threads);
  const largest = Math.min(inGroups(count), Math.max(least, inGroups(BATCH_WORDS / stateWords)));
  const job = describeJob(cpu, plan);
  const rows = cpu.addressOf(queries.rows);
  const scratch = Array.from({ length: threads }, () => cpu.allocate(SCRATCH_WORDS));
  // A batch is collected while the other threads fill the next.
  const areas = output instanceof Column ? [] : [0, 1].map(() => cpu.allocate(largest * stateWords));
  let collectLast: (() => void) | undefined;

  const sizer = new BatchSizer(least, largest);
  for (let next = 0; next < count; areas.reverse()) {
    const [first, size] = [next, Math.min(sizer.size, count - next)];
    const states = output instanceof Column ? cpu.addressOf(output) + 4 * first * stateWords : areas[0];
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
    sizer.record(performance.now() - started);
    if (!(output instanceof Column))
      collectLast = () => output(cpu.words(states, size * stateWords), cpu.words(rows + 4 * first, size));
    next += size;
  }
  collectLast?.();
}

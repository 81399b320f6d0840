import type { CpuSession } from '../cpu/session.ts';
import { BLOCK, blockCount, leafSpan } from '../layout.ts';
import { Pacer } from '../pacer.ts';
import { structWriter } from '../wgsl.ts';
import { type Plan, planScan, type Scan } from './plan.ts';

/** Small enough for a batch's states to be still in cache when they are collected. */
const BATCH_WORDS = 2 ** 18;
const SCRATCH_WORDS = 1024;
/** The group of queries that the dense traversal runs together. */
const QUERY_GROUP = 32;

/** The words that `configure` reads, in wasm/shared/job.ts. */
function describeJob(
  cpu: CpuSession,
  { keep, stateWords, references: { mixture } }: Scan,
  plan: Plan,
  areas: Record<'state' | 'given' | 'table', number>,
): number[] {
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
    [areas.state, stateWords, areas.given, plan.givenWords],
    [cpu.upload(plan.tags), plan.tagCount, cpu.upload(plan.summaries), plan.summaryCount],
    [cpu.upload(Uint32Array.from(settings, Number)), areas.table, cpu.allocate(SCRATCH_WORDS)],
    mixture ? [cpu.upload(mixture.columnWeights), mixture.categoricalDims] : [0, 0],
  ].flat();
}

export async function scanOnCpu(cpu: CpuSession, scan: Scan): Promise<void> {
  const plan = await planScan(cpu, scan);
  const { count, rows } = plan.queries;
  const { stateWords, table = new Uint32Array() } = scan;
  const { configure, scan: run } = await cpu.load(scan.keep.wasm);
  const largest = Math.min(
    blockCount(count) * BLOCK + QUERY_GROUP,
    Math.max(QUERY_GROUP, Math.floor(BATCH_WORDS / stateWords)),
  );
  const areas = {
    state: cpu.allocate(largest * stateWords),
    given: cpu.allocate(largest * plan.givenWords),
    table: cpu.upload(table),
  };
  configure(cpu.upload(Uint32Array.from(describeJob(cpu, scan, plan, areas))));

  const pacer = new Pacer('cpu', QUERY_GROUP, largest, QUERY_GROUP);
  for (let first = 0; first < count; ) {
    const size = Math.min(pacer.size, count - first);
    const started = performance.now();
    const given = plan.given.subarray(first * plan.givenWords, (first + size) * plan.givenWords);
    cpu.words(areas.given, given.length).set(given);
    run(first, size);
    scan.collect(cpu.words(areas.state, size * stateWords), rows.subarray(first, first + size));
    pacer.record(performance.now() - started);
    first += size;
    await cpu.progress.tick(first / count);
  }
  table.set(cpu.words(areas.table, table.length));
}

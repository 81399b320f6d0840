import common from '../../../shaders/search/common.wgsl?raw';
import dense from '../../../shaders/search/dense.wgsl?raw';
import distance from '../../../shaders/search/distance.wgsl?raw';
import fold from '../../../shaders/search/fold.wgsl?raw';
import fidelity from '../../../shaders/search/pair/fidelity.wgsl?raw';
import metric from '../../../shaders/search/pair/metric.wgsl?raw';
import mixed from '../../../shaders/search/pair/mixed.wgsl?raw';
import similarity from '../../../shaders/search/pair/similarity.wgsl?raw';
import tree from '../../../shaders/search/tree.wgsl?raw';
import type { Metric } from '../../data/metric.ts';
import { blockRange, type Chunk, nodeRange, residentChunks } from '../gpu/chunks.ts';
import type { KernelSource } from '../gpu/runtime.ts';
import type { DeviceArray, GpuSession } from '../gpu/session.ts';
import { BLOCK, blockCount, leafSpan, nodeQuads } from '../layout.ts';
import { Pacer } from '../pacer.ts';
import type { Constants } from '../wgsl.ts';
import { type Plan, planSearch, type Search } from './plan.ts';

/** The references of one dispatch. Slabs never follow the clock: they fix the order of sums. */
interface Slab {
  readonly bindings: Readonly<Record<string, DeviceArray | undefined>>;
  readonly fields: Readonly<Record<string, number>>;
}

/** Products that a query computes in one dense dispatch: bounds a submit even for a small batch. */
const SLAB_PRODUCTS = 2 ** 18;
const FIRST_BATCH = 2048;
const MAX_BATCH_BYTES = 16 * 2 ** 20;
/** The cost of a query varies along a tree, so a batch that was quick vouches for only so many more. */
const MAX_BATCH = 2 ** 17;
/** With more columns, the coordinates of a shared walk no longer fit the registers. */
const MAX_SHARED_WALK_DIMS = 4;

/** The pieces that take the place of shaders/search/pair/metric.wgsl in dense tiles. */
const PAIR_FUNCTIONS: Partial<Record<Metric, string[]>> = {
  mixed: [similarity, mixed],
  fidelity: [similarity, fidelity],
};

function cutIntoSlabs(gpu: GpuSession, plan: Plan, chunk: Chunk): Slab[] {
  const { dims } = plan.references;
  const bindings = {
    references: chunk.blocks,
    tags: gpu.upload(blockRange(plan.tags, plan.tagCount, chunk)),
    nodes: chunk.nodes,
    summaries: chunk.nodes && gpu.upload(nodeRange(plan.summaries, plan.summaryCount, chunk)),
  };
  const blocks = blockCount(chunk.count);
  const step = chunk.nodes ? blocks : Math.ceil(SLAB_PRODUCTS / BLOCK / Math.max(dims, 16));
  const fields = { dims, chunkStart: chunk.start, chunkCount: chunk.count, leafSpan: leafSpan(chunk.count) };
  return Array.from({ length: Math.ceil(blocks / step) }, (_, index) => ({
    bindings,
    fields: { ...fields, firstBlock: index * step, endBlock: Math.min(blocks, (index + 1) * step) },
  }));
}

function describeKernel(
  { shape }: GpuSession,
  { keep, references }: Search,
  plan: Plan,
  resumes: boolean,
): [KernelSource, queriesEach: number] {
  const { dims, nodes } = plan.references;
  const treeQueries = keep.sharesWalks && dims <= MAX_SHARED_WALK_DIMS ? shape.treeQueries : 1;
  const traversal: Constants = nodes
    ? { QUERIES: treeQueries, DIMS: dims, NODE_QUADS: nodeQuads(dims) }
    : { QUERIES: shape.denseQueries, QUERY_QUADS: shape.denseQueries / 4, STAGED: shape.staged };
  const variant = keep.variant?.({ tree: Boolean(nodes), shape, resumes });
  const measures = keep.wgsl.includes('distancesOf(');
  const walk = nodes ? [tree] : [...(PAIR_FUNCTIONS[references.metric] ?? [metric]), dense];
  const source = {
    label: keep.label,
    pieces: [common, fold, measures ? distance : '', ...walk, keep.wgsl, variant?.wgsl ?? ''],
    constants: {
      FOLD: plan.keys.fold,
      CURVE: measures && plan.keys.curve,
      GIVEN: plan.givenWords,
      TAGS: plan.tagCount,
      SUMMARIES: plan.summaryCount,
      ...traversal,
      ...keep.constants,
      ...variant?.constants,
    },
  };
  return [source, Number(traversal.QUERIES)];
}

export async function searchOnGpu(gpu: GpuSession, search: Search): Promise<void> {
  const plan = await planSearch(gpu.cpu, search);
  const { queries, givenWords } = plan;
  const { stateWords } = search;
  const slabs = residentChunks(gpu, plan.references).flatMap((chunk) => cutIntoSlabs(gpu, plan, chunk));
  const [source, queriesEach] = describeKernel(gpu, search, plan, slabs.length > 1);
  const kernel = await gpu.kernel(source);

  const fitting = Math.min(gpu.maxBindingBytes, MAX_BATCH_BYTES) / (4 * Math.max(stateWords, givenWords));
  const capacity =
    BLOCK * Math.max(1, Math.floor(Math.min(fitting / BLOCK, MAX_BATCH / BLOCK, blockCount(queries.count))));
  const state = gpu.allocate(capacity * stateWords);
  const given = gpu.allocate(capacity * givenWords);
  const table = search.table && gpu.upload(search.table);
  const { mixture } = search.references;
  const pair = mixture && {
    mixture: { categoricalDims: mixture.categoricalDims },
    columnWeights: gpu.upload(mixture.columnWeights),
  };
  const states = new Uint32Array(capacity * stateWords);
  const pacer = new Pacer('gpu', FIRST_BATCH, capacity, Math.min(capacity, FIRST_BATCH / 4));
  // A batch is collected while the device works on the next.
  let collectLast: (() => void) | undefined;

  for (const [index, chunk] of residentChunks(gpu, queries).entries()) {
    // The query's own chunk first: it gives the bounds that prune the others.
    const turn = queries === plan.references && queries.nodes ? index : 0;
    const ordered = [...slabs.slice(turn), ...slabs.slice(0, turn)];
    for (let firstQuery = 0; firstQuery < chunk.count; ) {
      const batch = {
        start: chunk.start + firstQuery,
        count: Math.min(pacer.size, chunk.count - firstQuery),
      };
      gpu.write(given, blockRange(plan.given, givenWords, batch));
      let slowest = 0;
      for (const [at, slab] of ordered.entries()) {
        const started = performance.now();
        const isLast = at === ordered.length - 1;
        const fields = {
          ...slab.fields,
          firstQuery,
          queryCount: batch.count,
          stateWords,
          resumes: at > 0,
          isLast,
        };
        const values = { ...slab.bindings, ...pair, queries: chunk.blocks, given, state, table };
        gpu.dispatch(
          kernel,
          { ...values, search: fields, settings: search.keep.settings },
          batch.count / queriesEach,
        );
        await gpu.submit(at === 0 ? collectLast : undefined);
        slowest = Math.max(slowest, performance.now() - started);
        await gpu.progress.tick((batch.start + (batch.count * (at + 1)) / ordered.length) / queries.count);
      }
      pacer.record(slowest);
      const finished = await gpu.read(state, states.subarray(0, batch.count * stateWords));
      collectLast = () =>
        search.collect(finished, queries.rows.subarray(batch.start, batch.start + batch.count));
      firstQuery += batch.count;
    }
  }
  collectLast?.();
  if (table && search.table) await gpu.read(table, search.table);
}

import { clamp } from '../../math/statistics.ts';
import { Column } from '../columns/column.ts';
import type { DeviceArray } from '../gpu/device-array.ts';
import { BINDABLE_ROWS, type GpuSession } from '../gpu/session.ts';
import { BLOCK, blockCount, leafSpan } from '../tree/layout.ts';
import type { Fields } from '../wgsl.ts';
import { describeKernel } from './kernel.ts';
import type { Output, Plan } from './plan.ts';

/** The references of one dispatch. Slabs never follow the clock: they fix the order of sums. */
interface Slab {
  readonly bindings: Readonly<Record<string, DeviceArray | undefined>>;
  readonly fields: Fields;
  /** For dense tiles: what a query costs. */
  readonly cost: number;
}

/** Products that a query computes in one dense dispatch: bounds a submit even for a small batch. */
const SLAB_PRODUCTS = 2 ** 18;
/** The states that go to the host at a time. */
const MOST_COLLECTED_BYTES = 32 * 2 ** 20;
/** Chunks leave room for this many words a point beside the points themselves. */
const SIDE_WORDS = 4;

/**
 * The nodes that a walk may look at in one dispatch. It is fixed, since a pause changes the order of a
 * sum. A tree that can be walked whole within `most` needs no budget, and so no wait to ask who is done.
 */
const BUDGETS = { first: 2 ** 10, most: 2 ** 14, whole: 2 ** 13 };
const NODE_COST = 16;
/** Fewer walks than this leave most of a GPU idle. */
const WALKS_IN_A_BATCH = 8192;

/** Staged tiles have fewer queries each, down to a block, where there would be fewer workgroups than this. */
const LEAST_WORKGROUPS = 256;

/** The most positions whose rows of these columns all lie in one buffer, and of which a binding holds `words` each. */
function chunkSize(gpu: GpuSession, count: number, words: number, columns: (Column | undefined)[]): number {
  const fitting = gpu.maxBindingBytes / (4 * words);
  const size = count <= fitting ? Infinity : Math.max(BINDABLE_ROWS, 2 ** Math.floor(Math.log2(fitting)));
  return Math.min(size, ...columns.map((column) => (column ? gpu.partRows(column) : Infinity)));
}

/** In a tree, a chunk is a subtree and one slab. */
function cutIntoSlabs(gpu: GpuSession, { references, tags, summaries }: Plan): Slab[] {
  const { points, blocks, nodes } = references;
  const { count, dims } = points;
  // A subtree has a node for every four of its positions.
  const size = Math.min(
    chunkSize(gpu, count, nodes ? Math.max(dims, SIDE_WORDS) : dims, [blocks, tags]),
    ...[nodes, summaries].map((column) => (column ? 4 * gpu.partRows(column) : Infinity)),
  );
  // No staged tile has more blocks than this.
  const tile = gpu.shape.staged ? gpu.shape.workgroupSize / 2 : 1;
  const step = nodes ? Infinity : tile * Math.ceil(SLAB_PRODUCTS / BLOCK / Math.max(dims, 16) / tile);
  const slabs: Slab[] = [];
  for (let chunkStart = 0; chunkStart < count; chunkStart += size) {
    const chunkCount = Math.min(size, count - chunkStart);
    const summarized = summaries && gpu.partOf(summaries, chunkStart / 4);
    const bindings = {
      references: gpu.rowsFrom(blocks, chunkStart),
      tags: gpu.rowsFrom(tags, chunkStart),
      nodes: nodes && gpu.rowsFrom(nodes, chunkStart / 4),
      summaries: summarized?.array ?? gpu.rowsFrom(tags, 0),
    };
    const firstSummary = chunkStart / 4 - (summarized?.firstRow ?? 0);
    const chunk = { dims, chunkStart, chunkCount, leafSpan: leafSpan(chunkCount), firstSummary };
    for (let firstBlock = 0; firstBlock < blockCount(chunkCount); firstBlock += step) {
      const endBlock = Math.min(blockCount(chunkCount), firstBlock + step);
      slabs.push({
        bindings,
        fields: { ...chunk, firstBlock, endBlock },
        cost: (endBlock - firstBlock) * (dims + 8),
      });
    }
  }
  return slabs;
}

export async function searchOnGpu(gpu: GpuSession, plan: Plan & { output: Output }): Promise<void> {
  const { keep, references, queries, given, stateWords, output, isSelection } = plan;
  const { count, dims } = queries.points;
  const slabs = cutIntoSlabs(gpu, plan);
  const wholeWalk = references.nodes ? 2 * Number(slabs[0].fields.leafSpan) : 0;
  const { walkBudget = wholeWalk > BUDGETS.whole ? BUDGETS.first : wholeWalk } = references.nodes
    ? gpu.cpu.tuning
    : {};
  const mayPause = walkBudget < wholeWalk;
  const [source, queriesEach] = describeKernel(gpu.shape, plan, slabs.length > 1 || mayPause);
  const kernel = await gpu.kernel(source);
  const { workgroupSize } = kernel;
  const isStaged = gpu.shape.staged && !references.nodes;

  const column = output instanceof Column ? output : undefined;
  const size = chunkSize(gpu, count, dims, [queries.blocks, queries.rows, given, column]);
  const fitting = Math.min(gpu.maxBindingBytes, MOST_COLLECTED_BYTES) / (4 * stateWords * BLOCK);
  const capacity = column ? size : BLOCK * Math.max(1, Math.floor(Math.min(fitting, blockCount(count))));
  const collected = column ? undefined : gpu.allocate(capacity * stateWords);
  const { mixture } = references.points;
  if (plan.table && gpu.partRows(plan.table) < Infinity) throw gpu.bindingTooLarge(4 * plan.table.count);
  const shared = {
    settings: keep.settings,
    table: plan.table && gpu.rowsFrom(plan.table, 0),
    mixture: mixture && { categoricalDims: mixture.categoricalDims },
    columnWeights: mixture && gpu.upload(mixture.columnWeights),
  };

  /** Takes the queries from `start` to `stop`, which lie in one chunk, through all the references. */
  async function searchFor(chunkStart: number, start: number, stop: number): Promise<DeviceArray> {
    const state = collected ?? gpu.rowsFrom(column as Column, chunkStart);
    const own = {
      queries: gpu.rowsFrom(queries.blocks, chunkStart),
      given: gpu.rowsFrom(given, chunkStart),
      state,
    };
    const paused = own.given.range(given.width - 1, 1);
    // The queries' own chunk first: it gives the bounds that prune the others.
    const home =
      queries === references && wholeWalk
        ? slabs.findLastIndex((slab) => Number(slab.fields.chunkStart) <= start)
        : 0;
    for (const [turn, slab] of [...slabs.slice(home), ...slabs.slice(0, home)].entries()) {
      for (let round = 0, goesOn = true; goesOn; round++) {
        const budget = Math.min(walkBudget * 2 ** round, BUDGETS.most);
        const fields = {
          ...slab.fields,
          stateWords,
          isSelection,
          budget,
          resumes: turn + round > 0,
          continues: round > 0,
          isLast: turn === slabs.length - 1,
        };
        const costs = wholeWalk
          ? {
              cost: Math.min(budget, BUDGETS.first) * (isSelection ? 1 : dims),
              worstCost: budget * NODE_COST,
              unit: WALKS_IN_A_BATCH,
            }
          : { cost: slab.cost, worstCost: 2 * slab.cost, unit: workgroupSize * queriesEach };
        const done = (end: number): number => (start + ((stop - start) * turn + end) / slabs.length) / count;
        if (mayPause) gpu.clear(paused);
        await gpu.pace({ count: stop - start, ...costs, done }, (first, end) => {
          const firstQuery = start - chunkStart + first;
          const queryCount = end - first;
          const share = 2 ** Math.floor(Math.log2(queryCount / LEAST_WORKGROUPS));
          const tileQueries = isStaged ? clamp(share, BLOCK, workgroupSize) : workgroupSize * queriesEach;
          const search = { ...fields, firstQuery, firstState: first, queryCount, tileQueries };
          const invocations = (queryCount / tileQueries) * workgroupSize;
          gpu.dispatch(kernel, { ...shared, ...slab.bindings, ...own, search }, invocations);
        });
        goesOn = mayPause && (await gpu.read(paused, new Uint32Array(1)))[0] === 1;
      }
    }
    return state;
  }

  const [states, rows] = [stateWords, 1].map((width) => new Uint32Array(column ? 0 : capacity * width));
  for (let chunkStart = 0; chunkStart < count; chunkStart += size) {
    const chunkEnd = Math.min(count, chunkStart + size);
    for (let start = chunkStart; start < chunkEnd; start += capacity) {
      const length = Math.min(capacity, chunkEnd - start);
      const state = await searchFor(chunkStart, start, start + length);
      if (output instanceof Column) continue;
      const found = [states.subarray(0, length * stateWords), rows.subarray(0, length)] as const;
      await gpu.readAll([
        [state, found[0]],
        [gpu.rowsFrom(queries.rows, start), found[1]],
      ]);
      output(...found);
    }
  }
}

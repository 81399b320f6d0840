import wgsl from '../../../../shaders/farthest-first.wgsl?raw';
import fold from '../../../../shaders/search/fold.wgsl?raw';
import wasm from '../../../../wasm/farthest-first.ts?wasm';
import { asWords, bitsToFloat, floatToBits } from '../../../math/float.ts';
import { clamp, range } from '../../../math/statistics.ts';
import type { Column } from '../../columns/column.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePlacedPass, type Engine } from '../../engine.ts';
import type { GpuSession } from '../../gpu/session.ts';
import type { Download } from '../../gpu/transfer.ts';
import { BLOCK, type Layout, layOutRows } from '../../tree/layout.ts';
import { indexPoints, pickPoints } from '../../tree/point-index.ts';
import type { Maximin, Tour } from './maximin.ts';

/** How many points each tour should have chosen in all: one number for all, or one for each. */
type Counts = number | readonly number[];

/** The values of `phase` in the shader. */
const PHASES = { fetch: 0, update: 1, elect: 2 };
/** Between two reads, which show whether any distinct point is left. */
const MAX_BATCH_ROUNDS = 512;
const MAX_BATCH_PICKS = 2 ** 20;

function roundsLeft({ members, chosen, nextKey }: Tour, index: number, counts: Counts): number {
  const count = Math.min(members.length, typeof counts === 'number' ? counts : counts[index]);
  return nextKey > 0 ? Math.max(0, count - chosen.length) : 0;
}

function mostRoundsLeft({ tours }: Maximin, counts: Counts): number {
  return range(tours.map((tour, index) => roundsLeft(tour, index, counts)))[1];
}

/** The points at the traversals' positions. */
function place(engine: Engine, maximin: Maximin): Promise<Column> {
  const { points, keys, rows, tours } = maximin;
  const isWhole = tours.length === 1 && tours[0].members.length === points.count;
  if (isWhole) return indexPoints(engine, points, false, keys).then(({ blocks }) => blocks);
  return engine.remember(['maximin', maximin], async (scope) => {
    const index = await indexPoints(scope, points, false, keys);
    return (await pickPoints(scope, index, scope.upload(rows))).blocks;
  });
}

/** Each part of the points, with the state of its positions. */
function uploadChunks(gpu: GpuSession, blocks: Column, { tours, near, ranks }: Maximin) {
  const segments = new Uint32Array(near.length / BLOCK);
  for (const [index, { start, end }] of tours.entries()) segments.fill(index, start / BLOCK, end / BLOCK);
  const size = Math.min(near.length, gpu.partRows(blocks));
  return Array.from({ length: Math.ceil(near.length / size) }, (_, chunk) => {
    const [start, end] = [chunk * size, Math.min(near.length, (chunk + 1) * size)];
    const bindings = {
      points: gpu.partOf(blocks, start).array,
      segments: gpu.upload(segments.subarray(start / BLOCK, end / BLOCK)),
      near: gpu.upload(near.subarray(start, end)),
      ranks: gpu.upload(ranks.subarray(start, end)),
    };
    const state: Download[] = [
      [bindings.near, near.subarray(start, end)],
      [bindings.ranks, ranks.subarray(start, end)],
    ];
    return { chunkStart: start, chunkCount: end - start, bindings, state };
  });
}

async function farthestFirstOnGpu(
  gpu: GpuSession,
  blocks: Column,
  maximin: Maximin,
  counts: Counts,
): Promise<void> {
  const { tours, keys } = maximin;
  const { dims } = maximin.points;
  const total = mostRoundsLeft(maximin, counts);
  if (total === 0) return;
  const kernel = await gpu.kernel({
    label: 'farthestFirst',
    pieces: [fold, wgsl],
    constants: { FOLD: keys.fold },
  });
  const chunks = uploadChunks(gpu, blocks, maximin);
  const capacity = clamp(Math.floor(MAX_BATCH_PICKS / tours.length), 1, Math.min(total, MAX_BATCH_ROUNDS));
  const picks = new Uint32Array(2 * tours.length * (capacity + 1));
  const spans = new Uint32Array(2 * tours.length);
  const shared = {
    picks: gpu.allocate(picks.length),
    spans: gpu.allocate(spans.length),
    pivots: gpu.allocate(tours.length * dims),
  };
  const turns = Object.values(PHASES).flatMap((phase) => chunks.map((chunk) => ({ phase, ...chunk })));
  const queueTurn = (turn: number): void => {
    const { phase, chunkStart, chunkCount, bindings } = turns[turn % turns.length];
    const index = Math.floor(turn / turns.length);
    const current = { phase, index, segmentCount: tours.length, dims, chunkStart, chunkCount };
    const invocations = phase === PHASES.fetch ? tours.length * dims : chunkCount / BLOCK;
    gpu.dispatch(kernel, { ...shared, ...bindings, current }, invocations);
  };
  const cost = (blocks.count * (dims + 3)) / turns.length;

  for (let left = total; left > 0; left = mostRoundsLeft(maximin, counts)) {
    const rounds = Math.min(left, capacity);
    picks.fill(0);
    tours.forEach((tour, index) => {
      picks.set([floatToBits(tour.nextKey), ~tour.next], 2 * index);
      spans.set([tour.chosen.length, tour.chosen.length + roundsLeft(tour, index, counts)], 2 * index);
    });
    gpu.write(shared.picks, picks);
    gpu.write(shared.spans, spans);
    const done = (end: number) => 1 - (left - end / turns.length) / total;
    await gpu.pace({ count: rounds * turns.length, cost, unit: 1, done }, (first, end) => {
      for (let turn = first; turn < end; turn++) queueTurn(turn);
    });
    await gpu.readAll([[shared.picks, picks], ...chunks.flatMap(({ state }) => state)]);
    tours.forEach((tour, index) => {
      for (let round = 1; round <= rounds && roundsLeft(tour, index, counts) > 0; round++) {
        const at = 2 * (round * tours.length + index);
        maximin.advance(tour, ~picks[at + 1], bitsToFloat(picks[at]));
      }
    });
  }
}

const layouts = new WeakMap<Maximin, Layout>();

async function farthestFirstOnCpu(cpu: CpuSession, maximin: Maximin, counts: Counts): Promise<void> {
  const { tours, keys } = maximin;
  const layout = layouts.get(maximin) ?? layOutRows(maximin.points, maximin.rows, keys.unit);
  layouts.set(maximin, layout);
  const { configure, advance } = await cpu.load(wasm);
  const [points, near, ranks] = [layout.blocks, maximin.near, maximin.ranks].map((words) =>
    cpu.upload(words),
  );
  configure(points, near, ranks, layout.dims, keys.fold);
  const nearKeys = cpu.floats(near, layout.count);
  // A tour at a time, so that a small segment stays in the cache.
  for (const [index, tour] of tours.entries()) {
    const total = roundsLeft(tour, index, counts);
    for (let round = 0; round < total && tour.nextKey > 0; round++) {
      await cpu.progress.tick((tour.start + ((tour.end - tour.start) * round) / total) / layout.count);
      const next = advance(tour.start, tour.end, tour.next, tour.chosen.length);
      maximin.advance(tour, next, nearKeys[next]);
    }
  }
  maximin.near.set(nearKeys);
  asWords(maximin.ranks).set(cpu.words(ranks, layout.count));
}

/**
 * Carries each tour on, always to the point that is farthest from all that it has chosen, until it
 * has its count or no distinct point is left. Ties go to the lowest row.
 */
export const farthestFirst = definePlacedPass('farthestFirst', {
  place,
  gpu: farthestFirstOnGpu,
  cpu: farthestFirstOnCpu,
});

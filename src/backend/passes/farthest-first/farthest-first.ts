import wgsl from '../../../../shaders/farthest-first.wgsl?raw';
import fold from '../../../../shaders/search/fold.wgsl?raw';
import wasm from '../../../../wasm/farthest-first.ts?wasm';
import { asWords, bitsToFloat, floatToBits } from '../../../math/float.ts';
import { clamp, range } from '../../../math/statistics.ts';
import type { CpuSession } from '../../cpu/session.ts';
import { definePass } from '../../engine.ts';
import { residentChunks } from '../../gpu/chunks.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { Pacer } from '../../pacer.ts';
import { BLOCK } from '../../tree/layout.ts';
import type { Maximin, Tour } from './maximin.ts';

/** How many points each tour should have chosen in all: one number for all, or one for each. */
type Counts = number | readonly number[];

/** The values of `phase` in the shader. */
const PHASES = { fetch: 0, update: 1, elect: 2 };
const FIRST_BATCH_PRODUCTS = 2 ** 25;
const MAX_BATCH_ROUNDS = 512;
const MAX_BATCH_PICKS = 2 ** 20;

function roundsLeft({ members, chosen, nextKey }: Tour, index: number, counts: Counts): number {
  const count = Math.min(members.length, typeof counts === 'number' ? counts : counts[index]);
  return nextKey > 0 ? Math.max(0, count - chosen.length) : 0;
}

function mostRoundsLeft({ tours }: Maximin, counts: Counts): number {
  return range(tours.map((tour, index) => roundsLeft(tour, index, counts)))[1];
}

function uploadChunks(gpu: GpuSession, { layout, tours, near, ranks }: Maximin) {
  const segments = new Uint32Array(layout.count / BLOCK);
  for (const [index, { start, end }] of tours.entries()) segments.fill(index, start / BLOCK, end / BLOCK);
  return residentChunks(gpu, layout).map(({ start, count, blocks }) => ({
    start,
    count,
    bindings: {
      points: blocks,
      segments: gpu.upload(segments.subarray(start / BLOCK, (start + count) / BLOCK)),
      near: gpu.upload(near.subarray(start, start + count)),
      ranks: gpu.upload(ranks.subarray(start, start + count)),
    },
  }));
}

async function farthestFirstOnGpu(gpu: GpuSession, maximin: Maximin, counts: Counts): Promise<void> {
  const { tours, layout, keys } = maximin;
  const { dims } = layout;
  const total = mostRoundsLeft(maximin, counts);
  if (total === 0) return;
  const kernel = await gpu.kernel({
    label: 'farthestFirst',
    pieces: [fold, wgsl],
    constants: { FOLD: keys.fold },
  });
  const chunks = uploadChunks(gpu, maximin);
  const capacity = clamp(Math.floor(MAX_BATCH_PICKS / tours.length), 1, Math.min(total, MAX_BATCH_ROUNDS));
  const picks = new Uint32Array(2 * tours.length * (capacity + 1));
  const spans = new Uint32Array(2 * tours.length);
  const shared = {
    picks: gpu.allocate(picks.length),
    spans: gpu.allocate(spans.length),
    pivots: gpu.allocate(tours.length * dims),
  };
  const queueRound = (index: number): void => {
    for (const phase of Object.values(PHASES)) {
      for (const { start, count, bindings } of chunks) {
        const current = {
          phase,
          index,
          segmentCount: tours.length,
          dims,
          chunkStart: start,
          chunkCount: count,
        };
        const invocations = phase === PHASES.fetch ? tours.length * dims : count / BLOCK;
        gpu.dispatch(kernel, { ...shared, ...bindings, current }, invocations);
      }
    }
  };

  const pacer = new Pacer('gpu', FIRST_BATCH_PRODUCTS / (layout.count * dims), capacity, 1);
  for (let left = total; left > 0; left = mostRoundsLeft(maximin, counts)) {
    await gpu.progress.tick(1 - left / total);
    const started = performance.now();
    const rounds = Math.min(left, pacer.size);
    picks.fill(0);
    tours.forEach((tour, index) => {
      picks.set([floatToBits(tour.nextKey), ~tour.next], 2 * index);
      spans.set([tour.chosen.length, tour.chosen.length + roundsLeft(tour, index, counts)], 2 * index);
    });
    gpu.write(shared.picks, picks);
    gpu.write(shared.spans, spans);
    for (let round = 0; round < rounds; round++) queueRound(round);
    await gpu.read(shared.picks, picks);
    tours.forEach((tour, index) => {
      for (let round = 1; round <= rounds && roundsLeft(tour, index, counts) > 0; round++) {
        const at = 2 * (round * tours.length + index);
        maximin.advance(tour, ~picks[at + 1], bitsToFloat(picks[at]));
      }
    });
    pacer.record(performance.now() - started);
  }
  for (const { start, count, bindings } of chunks) {
    await gpu.read(bindings.near, maximin.near.subarray(start, start + count));
    await gpu.read(bindings.ranks, maximin.ranks.subarray(start, start + count));
  }
}

async function farthestFirstOnCpu(cpu: CpuSession, maximin: Maximin, counts: Counts): Promise<void> {
  const { tours, layout, keys } = maximin;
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
export const farthestFirst = definePass('farthestFirst', {
  gpu: farthestFirstOnGpu,
  cpu: farthestFirstOnCpu,
});

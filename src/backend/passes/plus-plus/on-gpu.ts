import choose from '../../../../shaders/plus-plus/choose.wgsl?raw';
import common from '../../../../shaders/plus-plus/common.wgsl?raw';
import draw from '../../../../shaders/plus-plus/draw.wgsl?raw';
import measure from '../../../../shaders/plus-plus/measure.wgsl?raw';
import type { PointSet } from '../../../data/point-set.ts';
import { PacedQueue } from '../../gpu/paced-queue.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { Keys } from '../../keys.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';
import { inBatches, weightedChunks } from '../lloyd/batches.ts';
import { SEGMENT_BLOCKS, type SeedingRules, type SeedingRun } from './problem.ts';

// As in shaders/plus-plus/common.wgsl.
const RUN_WORDS = 5;
const FOUND = 2;

/** The state before the first round, in which every candidate is the run's first row. */
function uploadRuns(
  gpu: GpuSession,
  points: PointSet,
  runs: readonly SeedingRun[],
  { dims, trials }: SeedingRules,
  capacity: number,
) {
  const { unit } = new Keys(points);
  const candidateWords = 4 * Math.ceil(trials / 4) * dims;
  const candidates = new Float32Array(runs.length * candidateWords).map((_, at) => {
    const { firstRow, firstColumn } = runs[Math.floor(at / candidateWords)];
    return points.data[firstRow * points.dims + firstColumn + ((at >> 2) % dims)] / unit;
  });
  const draws = new Float32Array(runs.length * capacity * trials);
  for (const [member, run] of runs.entries()) draws.set(run.draws, member * capacity * trials);
  const states = runs.flatMap((run) => [1 + run.draws.length / trials, run.firstColumn, 0, 0, 0]);
  return {
    runs: gpu.upload(Uint32Array.from(states)),
    rows: gpu.upload(
      new Uint32Array(runs.length * trials).map((_, at) => runs[Math.floor(at / trials)].firstRow),
    ),
    candidates: gpu.upload(candidates),
    draws: gpu.upload(draws),
    seeds: gpu.allocate(runs.length * capacity),
  };
}

export async function plusPlusOnGpu(
  gpu: GpuSession,
  points: PointSet,
  allRuns: readonly SeedingRun[],
  rules: SeedingRules,
): Promise<Uint32Array[]> {
  const { dims, trials } = rules;
  const kernels = {
    measure: await gpu.kernel({ label: 'plusPlus measure', pieces: [common, measure] }),
    choose: await gpu.kernel({ label: 'plusPlus choose', pieces: [common, choose] }),
    draw: await gpu.kernel({ label: 'plusPlus draw', pieces: [common, draw] }),
  };
  const chunks = await weightedChunks(gpu, points, new Keys(points).unit, rules.weights);
  const segmentsOf = (count: number): number => Math.ceil(blockCount(count) / SEGMENT_BLOCKS);
  const allSegments = chunks.reduce((total, { count }) => total + segmentsOf(count), 0);
  const capacity = allRuns.reduce((most, { draws }) => Math.max(most, 1 + draws.length / trials), 1);
  const quads = Math.ceil(trials / 4);
  const runWords = Math.max(
    blockCount(chunks[0].count) * BLOCK,
    4 * quads * Math.max(allSegments, dims, capacity),
  );

  return inBatches(gpu, allRuns, runWords, async (runs, progress) => {
    const runCount = runs.length;
    const shared = {
      ...uploadRuns(gpu, points, runs, rules, capacity),
      costs: gpu.allocate(runCount * 4 * quads * allSegments),
    };
    const fields = {
      runCount,
      capacity,
      trials,
      dims,
      stride: points.dims,
      segmentBlocks: SEGMENT_BLOCKS,
      allSegments,
    };
    const parts = chunks.map(({ start, count, blocks, weights }, index) => ({
      values: { ...shared, blocks, weights, nearest: gpu.allocate(runCount * blockCount(count) * BLOCK) },
      turn: {
        ...fields,
        start,
        blockCount: blockCount(count),
        firstSegment: index * segmentsOf(chunks[0].count),
        segmentCount: segmentsOf(count),
        first: 0,
        end: 0,
        keep: false,
      },
    }));
    const queue = new PacedQueue(gpu, 4 * SEGMENT_BLOCKS * BLOCK * (dims + 2));

    async function measureAll(number: number, keep: boolean): Promise<void> {
      for (const { values, turn } of parts) {
        await queue.add(
          runCount * turn.segmentCount * (keep ? 1 : quads),
          progress(number / capacity),
          (first, end) =>
            gpu.dispatch(
              kernels.measure,
              { ...values, turn: { ...turn, number, keep, first, end } },
              end - first,
            ),
        );
      }
    }

    for (let number = 0; number < capacity; number++) {
      await measureAll(number, false);
      gpu.dispatch(kernels.choose, { ...shared, turn: { ...parts[0].turn, number } }, runCount);
      await measureAll(number, true);
      for (const { values, turn } of parts)
        gpu.dispatch(kernels.draw, { ...values, turn: { ...turn, number } }, runCount * trials);
    }
    const states = await gpu.read(shared.runs, new Uint32Array(runCount * RUN_WORDS));
    const seeds = await gpu.read(shared.seeds, new Uint32Array(runCount * capacity));
    for (const array of [...Object.values(shared), ...parts.map(({ values }) => values.nearest)])
      gpu.release(array);
    return runs.map((_, member) =>
      seeds.slice(member * capacity, member * capacity + states[member * RUN_WORDS + FOUND]),
    );
  });
}

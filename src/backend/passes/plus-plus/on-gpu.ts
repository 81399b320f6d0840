import choose from '../../../../shaders/plus-plus/choose.wgsl?raw';
import common from '../../../../shaders/plus-plus/common.wgsl?raw';
import draw from '../../../../shaders/plus-plus/draw.wgsl?raw';
import measure from '../../../../shaders/plus-plus/measure.wgsl?raw';
import { scaled } from '../../../math/float.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount } from '../../tree/layout.ts';
import { inBatches, weightedChunks } from '../lloyd/batches.ts';
import type { WeightedIndex } from '../lloyd/weigh.ts';
import { SEGMENT_BLOCKS, type SeedingRules, type SeedingRun, type Seeds } from './problem.ts';

// As in shaders/plus-plus/common.wgsl.
const RUN_WORDS = 5;
const FOUND = 2;

/** The state before the first round, in which every candidate is the run's first row. */
function uploadRuns(
  gpu: GpuSession,
  runs: readonly SeedingRun[],
  { dims, trials }: SeedingRules,
  capacity: number,
) {
  const draws = new Float32Array(runs.length * capacity * trials);
  for (const [member, run] of runs.entries()) draws.set(run.draws, member * capacity * trials);
  const states = runs.flatMap((run) => [1 + run.draws.length / trials, run.firstColumn, 0, 0, 0]);
  return {
    runs: gpu.upload(Uint32Array.from(states)),
    rows: gpu.upload(
      new Uint32Array(runs.length * trials).map((_, at) => runs[Math.floor(at / trials)].firstRow),
    ),
    candidates: gpu.allocate(runs.length * 4 * Math.ceil(trials / 4) * dims),
    draws: gpu.upload(draws),
    seeds: gpu.allocate(runs.length * capacity),
    places: gpu.allocate(runs.length * capacity * dims),
  };
}

export async function plusPlusOnGpu(
  gpu: GpuSession,
  index: WeightedIndex,
  allRuns: readonly SeedingRun[],
  rules: SeedingRules,
): Promise<Seeds[]> {
  const { dims, trials } = rules;
  const kernels = {
    measure: await gpu.kernel({ label: 'plusPlus measure', pieces: [common, measure] }),
    choose: await gpu.kernel({ label: 'plusPlus choose', pieces: [common, choose] }),
    draw: await gpu.kernel({ label: 'plusPlus draw', pieces: [common, draw] }),
  };
  const chunks = weightedChunks(gpu, index);
  const { workgroupSize } = kernels.choose;
  const segmentsOf = (count: number): number => Math.ceil(blockCount(count) / SEGMENT_BLOCKS);
  const allSegments = chunks.reduce((total, { count }) => total + segmentsOf(count), 0);
  const capacity = allRuns.reduce((most, { draws }) => Math.max(most, 1 + draws.length / trials), 1);
  const quads = Math.ceil(trials / 4);
  const runWords = Math.max(
    blockCount(chunks[0].count) * BLOCK,
    4 * quads * Math.max(allSegments + workgroupSize, dims, capacity),
    capacity * dims,
  );

  return inBatches(gpu, allRuns, runWords, async (runs, progress) => {
    const runCount = runs.length;
    const shared = {
      ...uploadRuns(gpu, runs, rules, capacity),
      costs: gpu.allocate(runCount * 4 * quads * (allSegments + workgroupSize)),
    };
    const fields = {
      runCount,
      capacity,
      trials,
      dims,
      stride: index.points.dims,
      segmentBlocks: SEGMENT_BLOCKS,
      allSegments,
    };
    const parts = chunks.map(({ start, count, blocks, weights }, at) => ({
      values: { ...shared, blocks, weights, nearest: gpu.allocate(runCount * blockCount(count) * BLOCK) },
      turn: {
        ...fields,
        start,
        blockCount: blockCount(count),
        firstSegment: at * segmentsOf(chunks[0].count),
        segmentCount: segmentsOf(count),
        first: 0,
        end: 0,
        keep: false,
      },
    }));
    const cost = SEGMENT_BLOCKS * BLOCK * (dims + 2);

    async function measureAll(number: number, keep: boolean): Promise<void> {
      const done = (): number => progress(number / capacity);
      for (const { values, turn } of parts) {
        await gpu.pace(
          { count: runCount * turn.segmentCount * (keep ? 1 : quads), cost, done },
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
      if (number > 0) await measureAll(number - 1, true);
      for (const { values, turn } of parts)
        gpu.dispatch(
          kernels.draw,
          { ...values, turn: { ...turn, number: Math.max(0, number - 1) } },
          runCount * trials,
        );
      await measureAll(number, false);
      gpu.dispatch(
        kernels.choose,
        { ...shared, turn: { ...parts[0].turn, number } },
        runCount * workgroupSize,
      );
    }
    const states = new Uint32Array(runCount * RUN_WORDS);
    const seeds = new Uint32Array(runCount * capacity);
    const places = new Float32Array(seeds.length * dims);
    await gpu.readAll([
      [shared.runs, states],
      [shared.seeds, seeds],
      [shared.places, places],
    ]);
    for (const array of [...Object.values(shared), ...parts.map(({ values }) => values.nearest)])
      gpu.release(array);
    return runs.map((_, member) => {
      const [first, end] = [member * capacity, member * capacity + states[member * RUN_WORDS + FOUND]];
      return {
        rows: seeds.slice(first, end),
        centers: scaled(places.slice(first * dims, end * dims), index.keys.unit),
      };
    });
  });
}

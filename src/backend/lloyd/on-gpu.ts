import accumulate from '../../../shaders/lloyd/accumulate.wgsl?raw';
import assign from '../../../shaders/lloyd/assign.wgsl?raw';
import common from '../../../shaders/lloyd/common.wgsl?raw';
import judge from '../../../shaders/lloyd/judge.wgsl?raw';
import reduce from '../../../shaders/lloyd/reduce.wgsl?raw';
import update from '../../../shaders/lloyd/update.wgsl?raw';
import type { PointSet } from '../../data/point-set.ts';
import { floatToBits, LARGEST_FLOAT } from '../../math/float.ts';
import { PacedQueue } from '../gpu/paced-queue.ts';
import type { Kernel } from '../gpu/runtime.ts';
import type { GpuSession } from '../gpu/session.ts';
import { BLOCK, blockCount, nodeQuads } from '../layout.ts';
import type { Constants } from '../wgsl.ts';
import { inBatches, type WeightedChunk, weightedChunks } from './batches.ts';
import { commonUnit, type LloydResult, type LloydRules, type LloydRun, sphereMiddle } from './problem.ts';

// As in shaders/lloyd/common.wgsl.
const RUNNING = 0;
const LAST = 1;
const DONE = 2;
const RUN_WORDS = 7;

/** Iterations between two looks at the runs, unless they are slow enough to be waited for anyway. */
const ITERATIONS_A_READ = 8;
const LEAST_SEGMENT = 256;

/** What every batch of a pass uses. */
interface Setting {
  readonly kernels: Record<'assign' | 'accumulate' | 'reduce' | 'update' | 'judge', Kernel>;
  readonly chunks: readonly WeightedChunk[];
  readonly points: PointSet;
  readonly rules: LloydRules;
  readonly unit: number;
  readonly capacity: number;
  readonly segmentBlocks: number;
  /** The words of one run's centres, and of its partial sums for a chunk. */
  readonly tableWords: number;
  readonly partialWords: number;
}

async function setUp(
  gpu: GpuSession,
  points: PointSet,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<Setting> {
  const compile = (label: string, piece: string, constants?: Constants): Promise<Kernel> =>
    gpu.kernel({ label: `lloyd ${label}`, pieces: [common, piece], constants });
  const kernels = {
    assign: await compile('assign', assign, {
      TILE: gpu.shape.denseQueries,
      HARTIGAN: rules.hartigan ?? false,
    }),
    accumulate: await compile('accumulate', accumulate),
    reduce: await compile('reduce', reduce),
    update: await compile('update', update),
    judge: await compile('judge', judge),
  };
  const unit = commonUnit(points, runs);
  const chunks = await weightedChunks(gpu, points, unit, rules.weights);
  const capacity = runs.reduce((most, { centers }) => Math.max(most, centers.length / rules.dims), 1);
  // With three points or more for each centre, the segments' tables take less room than the points.
  const segmentBlocks = blockCount(Math.max(LEAST_SEGMENT, 3 * capacity));
  const tableWords = capacity * 4 * nodeQuads(rules.dims);
  const partialWords = Math.ceil(blockCount(chunks[0].count) / segmentBlocks) * tableWords;
  return { kernels, chunks, points, rules, unit, capacity, segmentBlocks, tableWords, partialWords };
}

function uploadRuns(
  gpu: GpuSession,
  { rules, unit, capacity, tableWords, partialWords }: Setting,
  runs: readonly LloydRun[],
) {
  const { dims } = rules;
  const table = new Float32Array(runs.length * tableWords);
  const states = runs.flatMap(({ centers, firstColumn, maxIterations, tolerance }, member) => {
    centers.forEach((value, at) => {
      table[member * tableWords + Math.floor(at / dims) * 4 * nodeQuads(dims) + (at % dims)] = value / unit;
    });
    const limits = [
      Math.min(maxIterations, 2 ** 31),
      floatToBits(Math.min(tolerance / unit / unit, LARGEST_FLOAT)),
    ];
    // Labels start at zero, so the first iteration is marked as having moved points.
    return [maxIterations > 0 ? RUNNING : LAST, 0, 1, centers.length / dims, firstColumn, ...limits];
  });
  return {
    runs: gpu.upload(Uint32Array.from(states)),
    centers: gpu.upload(table),
    middle: gpu.upload(sphereMiddle(rules)),
    cells: gpu.allocate(2 * runs.length * capacity),
    totals: gpu.allocate(table.length),
    partials: gpu.allocate(runs.length * partialWords),
  };
}

/** Advances the runs together until all are done. */
async function runBatch(
  gpu: GpuSession,
  setting: Setting,
  runs: readonly LloydRun[],
  progress: (done: number) => number,
): Promise<LloydResult[]> {
  const { kernels, points, rules, unit, capacity, segmentBlocks, tableWords } = setting;
  const { dims, stopWhenEmpty = false } = rules;
  const runCount = runs.length;
  const quads = nodeQuads(dims);
  const shared = uploadRuns(gpu, setting, runs);
  const fields = {
    runCount,
    capacity,
    dims,
    stride: points.dims,
    segmentBlocks,
    stopWhenEmpty,
    radius: rules.sphere?.radius ?? 0,
  };
  const parts = setting.chunks.map(({ start, count, blocks, weights }) => {
    const size = blockCount(count);
    const batch = {
      ...fields,
      blockCount: size,
      segmentCount: Math.ceil(size / segmentBlocks),
      first: 0,
      end: 0,
    };
    return {
      start,
      count,
      values: { ...shared, batch, blocks, weights, labels: gpu.allocate(runCount * size * BLOCK) },
    };
  });
  const queue = new PacedQueue(gpu, BLOCK * (capacity + 8) * (dims + 2));
  const rounds = 1 + runs.reduce((most, { maxIterations }) => Math.max(most, maxIterations), 0);
  const states = new Uint32Array(runCount * RUN_WORDS);

  for (let round = 1; runs.some((_, member) => states[member * RUN_WORDS] !== DONE); round++) {
    const done = progress((round - 1) / rounds);
    let look = round % ITERATIONS_A_READ === 0 || round === rounds;
    gpu.clear(shared.totals);
    for (const { values } of parts) {
      const { batch } = values;
      const waited = await queue.add(runCount * batch.blockCount, done, (first, end) =>
        gpu.dispatch(kernels.assign, { ...values, batch: { ...batch, first, end } }, end - first),
      );
      look ||= waited;
      gpu.clear(shared.partials);
      gpu.dispatch(kernels.accumulate, values, runCount * batch.segmentCount * quads);
      gpu.dispatch(kernels.reduce, values, runCount * capacity * quads);
    }
    gpu.dispatch(kernels.update, parts[0].values, runCount * capacity);
    gpu.dispatch(kernels.judge, parts[0].values, runCount);
    if (!look) continue;
    await gpu.read(shared.runs, states);
    await gpu.progress.tick(done);
  }

  const table = await gpu.read(shared.centers, new Float32Array(runCount * tableWords));
  const results = runs.map(({ centers }, member) => ({
    labels: new Int32Array(points.count),
    centers: centers.map(
      (_, at) => unit * table[member * tableWords + Math.floor(at / dims) * 4 * quads + (at % dims)],
    ),
    iterations: states[member * RUN_WORDS + 1],
  }));
  for (const { start, count, values } of parts) {
    const padded = values.batch.blockCount * BLOCK;
    const all = await gpu.read(values.labels, new Int32Array(runCount * padded));
    results.forEach(({ labels }, member) => {
      labels.set(all.subarray(member * padded, member * padded + count), start);
    });
    gpu.release(values.labels);
  }
  for (const array of Object.values(shared)) gpu.release(array);
  return results;
}

export async function lloydOnGpu(
  gpu: GpuSession,
  points: PointSet,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<LloydResult[]> {
  const setting = await setUp(gpu, points, runs, rules);
  const runWords = Math.max(setting.partialWords, blockCount(setting.chunks[0].count) * BLOCK);
  return inBatches(gpu, runs, runWords, (batch, progress) => runBatch(gpu, setting, batch, progress));
}

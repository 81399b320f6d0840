import type { PointSet } from '../../../data/point-set.ts';
import { floatToBits, LARGEST_FLOAT } from '../../../math/float.ts';
import { PacedQueue } from '../../gpu/paced-queue.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, blockCount, nodeQuads } from '../../tree/layout.ts';
import { inBatches } from './batches.ts';
import { labelsByRow } from './boxes.ts';
import { type Setting, setUp } from './gpu-setting.ts';
import { type LloydResult, type LloydRules, type LloydRun, sphereMiddle } from './problem.ts';

// As in shaders/lloyd/common.wgsl.
const RUNNING = 0;
const LAST = 1;
const DONE = 2;
const RUN_WORDS = 7;

/** Iterations between two looks at the runs, unless they are slow enough to be waited for anyway. */
const ITERATIONS_A_READ = 8;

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
  const { kernels, layout, rules, unit, capacity, segmentBlocks, boxBlocks, listWords, tableWords } = setting;
  const { dims, stopWhenEmpty = false } = rules;
  const runCount = runs.length;
  const quads = nodeQuads(dims);
  const shared = uploadRuns(gpu, setting, runs);
  const fields = {
    runCount,
    capacity,
    dims,
    stride: layout.dims,
    segmentBlocks,
    boxBlocks,
    listWords,
    stopWhenEmpty,
    radius: rules.sphere?.radius ?? 0,
  };
  const parts = setting.chunks.map(({ start, count, blocks, weights, boxes }) => {
    const size = blockCount(count);
    const batch = {
      ...fields,
      blockCount: size,
      segmentCount: Math.ceil(size / segmentBlocks),
      first: 0,
      end: 0,
    };
    const labels = gpu.allocate(runCount * size * BLOCK);
    const lists = gpu.allocate(runCount * Math.ceil(size / boxBlocks) * listWords);
    return {
      start,
      count,
      values: { ...shared, batch, blocks, weights, boxes, labels, lists },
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
      const waited = await queue.add(runCount * batch.blockCount, done, (first, end) => {
        const range = { ...values, batch: { ...batch, first, end } };
        const listOf = (slot: number): number =>
          Math.floor(slot / batch.blockCount) * Math.ceil(batch.blockCount / boxBlocks) +
          Math.floor((slot % batch.blockCount) / boxBlocks);
        if (kernels.narrow) gpu.dispatch(kernels.narrow, range, listOf(end - 1) - listOf(first) + 1);
        gpu.dispatch(kernels.assign, range, end - first);
      });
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
    labels: new Int32Array(layout.count),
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
    gpu.release(values.lists);
  }
  for (const array of Object.values(shared)) gpu.release(array);
  return layout.nodes
    ? results.map((result) => ({ ...result, labels: labelsByRow(result.labels, layout) }))
    : results;
}

export async function lloydOnGpu(
  gpu: GpuSession,
  points: PointSet,
  runs: readonly LloydRun[],
  rules: LloydRules,
): Promise<LloydResult[]> {
  const setting = await setUp(gpu, points, runs, rules);
  const boxSize = setting.boxBlocks * BLOCK;
  const runWords = Math.max(setting.partialWords, boxSize * Math.ceil(setting.chunks[0].count / boxSize));
  return inBatches(gpu, runs, runWords, (batch, progress) => runBatch(gpu, setting, batch, progress));
}

import { clamp, range } from '../../../math/statistics.ts';
import type { Column } from '../../columns/column.ts';
import type { GpuSession } from '../../gpu/session.ts';
import { BLOCK, nodeQuads } from '../../tree/layout.ts';
import { inBatches } from './batches.ts';
import { DONE, type Part, placeRuns, RUN_WORDS } from './gpu-batch.ts';
import { blockCosts, queueRound, queueTally } from './gpu-rounds.ts';
import { type Setting, setUp } from './gpu-setting.ts';
import { CELL, type LloydRules, type LloydRun, type LloydTally } from './problem.ts';
import type { WeightedIndex } from './weigh.ts';

/** `labels` receives the run's labels, by position. */
type LabeledRun = LloydRun & Pick<LloydTally, 'labels'>;

/** The iterations between two looks at the runs double, unless they are slow enough to be waited for anyway. */
const ROUNDS_A_LOOK = { first: 8, most: 64 };

/** Advances the runs together until all are done. Each look reads all that is wanted if it is the last. */
async function advance(
  gpu: GpuSession,
  setting: Setting,
  parts: readonly Part[],
  rounds: number,
  progress: (done: number) => number,
) {
  const { runCount } = parts[0].batch;
  const states = new Uint32Array(runCount * RUN_WORDS);
  const [table, totals] = [0, 1].map(() => new Float32Array(runCount * setting.tableWords));
  const { assign, sum } = blockCosts(setting);
  const runCost = (assign + sum) * parts.reduce((total, { batch }) => total + batch.blockCount, 0);
  let round = 0;
  const done = (): number => progress(round / rounds);
  for (
    let open = runCount, gap = ROUNDS_A_LOOK.first;
    open > 0;
    gap = Math.min(2 * gap, ROUNDS_A_LOOK.most)
  ) {
    const affordable = Math.floor(gpu.runtime.pace.waitCost / (open * runCost)) - 1;
    for (const end = Math.min(rounds, round + clamp(affordable, 1, gap)); round < end; round++)
      await queueRound(gpu, setting, parts, open / runCount, done);
    await queueTally(gpu, setting, parts, done);
    await gpu.readAll([
      [parts[0].runs, states],
      [parts[0].centers, table],
      [parts[0].totals, totals],
    ]);
    open = states.filter((phase, at) => at % RUN_WORDS === 0 && phase !== DONE).length;
  }
  return { states, table, totals };
}

async function runBatch(
  gpu: GpuSession,
  setting: Setting,
  runs: readonly LabeledRun[],
  progress: (done: number) => number,
): Promise<LloydTally[]> {
  const { rules, unit, tableWords, kernels, boxBlocks } = setting;
  const { dims, weights } = rules;
  const { shared, parts } = placeRuns(gpu, setting, runs);
  if (kernels.describe)
    for (const part of parts)
      gpu.dispatch(kernels.describe, part, Math.ceil(part.batch.blockCount / boxBlocks));
  const rounds = 1 + runs.reduce((most, { maxIterations }) => Math.max(most, maxIterations), 0);
  const { states, table, totals } = await advance(gpu, setting, parts, rounds, progress);

  for (const { batch, labels, lists } of parts) {
    runs.forEach((run, member) => {
      const own = labels.range(member * batch.blockCount * BLOCK, batch.count);
      gpu.copy(own, gpu.rowsFrom(run.labels, batch.start));
    });
    gpu.release(labels);
    gpu.release(lists);
  }
  for (const array of Object.values(shared)) gpu.release(array);
  const heaviest = weights ? range(weights)[1] : 1;
  return runs.map(({ centers, labels }, member) => {
    const rowOf = (center: number): number => member * tableWords + center * 4 * nodeQuads(dims);
    return {
      labels,
      centers: centers.map((_, at) => unit * table[rowOf(Math.floor(at / dims)) + (at % dims)]),
      iterations: states[member * RUN_WORDS + 1],
      cells: new Uint8Array(centers.length / dims).map(
        (_, center) =>
          [CELL.weighty, CELL.weightless].find((lane) => totals[rowOf(center) + lane] > 0) ?? CELL.empty,
      ),
      inertia: totals[rowOf(0)] * unit * unit * heaviest,
    };
  });
}

/** `spread` is that of `scatterAboutMean`. */
export async function lloydOnGpu(
  gpu: GpuSession,
  index: WeightedIndex,
  spread: Column,
  runs: readonly LabeledRun[],
  rules: LloydRules,
): Promise<LloydTally[]> {
  const setting = await setUp(gpu, index, spread, runs, rules);
  const boxSize = setting.boxBlocks * BLOCK;
  const runWords = Math.max(setting.partialWords, boxSize * Math.ceil(setting.chunks[0].count / boxSize));
  return inBatches(gpu, runs, runWords, (batch, progress) => runBatch(gpu, setting, batch, progress));
}

import type { PointSet } from '../../../data/point-set.ts';
import type { Column } from '../../columns/column.ts';
import { scatter } from '../../columns/move.ts';
import type { AnyPoints } from '../../columns/points.ts';
import { readColumns } from '../../columns/read.ts';
import { hostPass } from '../../cpu/host-pass.ts';
import { type Engine, tidied } from '../../engine.ts';
import { devicePass } from '../../gpu/device-pass.ts';
import { indexPoints } from '../../tree/point-index.ts';
import { prefersBoxes } from './boxes.ts';
import { lloydOnCpu } from './on-cpu.ts';
import { lloydOnGpu } from './on-gpu.ts';
import { commonKeys, type LloydResult, type LloydRules, type LloydRun, type LloydTally } from './problem.ts';
import { scatterAboutMean, weigh } from './weigh.ts';

export const lloydOnHost = hostPass('lloyd', lloydOnCpu);
const iterate = devicePass('lloyd', lloydOnGpu);
const describeDevice = devicePass(undefined, ({ shape, runtime }) => ({ ...shape, ...runtime.adapter }));

/** As `lloyd`, for the GPU backend alone. Nothing for each point comes to the host. */
export const lloydOnDevice = tidied(
  async (engine, points: AnyPoints, runs: readonly LloydRun[], rules: LloydRules): Promise<LloydTally[]> => {
    const { centersForTree, software } = await describeDevice(engine);
    const byBoxes = prefersBoxes(points, runs, rules, engine.tuning, centersForTree);
    // A software adapter shares the host's cores, and takes longer over the tree than over the iterations.
    const laidOut = await indexPoints(engine, points, byBoxes, commonKeys(points, runs), byBoxes && software);
    const index = await weigh(engine, laidOut, rules.weights);
    const spread = rules.relative
      ? await scatterAboutMean(engine, index)
      : engine.zeros(Float32Array, 1, points.dims + 1);
    const labeled = runs.map((run) => ({ ...run, labels: engine.reserve(Int32Array, points.count) }));
    const tallies: LloydTally[] = [];
    for (const tally of await iterate(engine, index, spread, labeled, rules))
      tallies.push(byBoxes ? { ...tally, labels: await scatter(engine, tally.labels, index.rows) } : tally);
    return tallies;
  },
);

/** The same, with each one's labels on the host, in one wait. */
export async function withLabelsRead<T extends { readonly labels: Column<Int32Array> }>(
  engine: Engine,
  results: readonly T[],
): Promise<(Omit<T, 'labels'> & { labels: Int32Array })[]> {
  const read = await readColumns(engine, Object.fromEntries(results.map(({ labels }, at) => [at, labels])));
  return results.map((result, at) => ({ ...result, labels: read[at] }));
}

/** Lloyd's iteration for each of a batch of runs over the same points. An empty cell's centre stays put. */
export const lloyd = tidied(
  async (engine, points: PointSet, runs: readonly LloydRun[], rules: LloydRules): Promise<LloydResult[]> => {
    if (engine.backend === 'cpu') return lloydOnHost(engine, points, runs, rules);
    const results = await withLabelsRead(engine, await lloydOnDevice(engine, points, runs, rules));
    return results.map(({ labels, centers, iterations }) => ({ labels, centers, iterations }));
  },
);

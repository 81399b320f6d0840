import { type AnyPoints, onHost } from '../../columns/points.ts';
import { hostPass } from '../../cpu/host-pass.ts';
import { tidied } from '../../engine.ts';
import { devicePass } from '../../gpu/device-pass.ts';
import { indexPoints } from '../../tree/point-index.ts';
import { weigh } from '../lloyd/weigh.ts';
import { plusPlusOnCpu } from './on-cpu.ts';
import { plusPlusOnGpu } from './on-gpu.ts';
import type { SeedingRules, SeedingRun, Seeds } from './problem.ts';

export const plusPlusOnHost = hostPass('plusPlus', plusPlusOnCpu);
const plusPlusOnDevice = devicePass('plusPlus', plusPlusOnGpu);

/** The points that greedy k-means++ picks, for each run. Fewer than asked for once every point is on a seed. */
export const plusPlus = tidied(
  async (engine, points: AnyPoints, runs: readonly SeedingRun[], rules: SeedingRules): Promise<Seeds[]> => {
    if (engine.backend === 'cpu') return plusPlusOnHost(engine, await onHost(engine, points), runs, rules);
    const index = await weigh(engine, await indexPoints(engine, points, false), rules.weights);
    return plusPlusOnDevice(engine, index, runs, rules);
  },
);

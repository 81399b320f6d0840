import { hostPass } from '../../cpu/host-pass.ts';
import { definePass } from '../../engine.ts';
import { plusPlusOnCpu } from './on-cpu.ts';
import { plusPlusOnGpu } from './on-gpu.ts';

/** The rows that greedy k-means++ picks, for each run. Fewer than asked for once every point is on a seed. */
export const plusPlus = definePass('plusPlus', { gpu: plusPlusOnGpu, cpu: plusPlusOnCpu });
export const plusPlusOnHost = hostPass('plusPlus', plusPlusOnCpu);

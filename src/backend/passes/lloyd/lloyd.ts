import { hostPass } from '../../cpu/host-pass.ts';
import { definePass } from '../../engine.ts';
import { lloydOnCpu } from './on-cpu.ts';
import { lloydOnGpu } from './on-gpu.ts';

/** Lloyd's iteration for each of a batch of runs over the same points. An empty cell's centre stays put. */
export const lloyd = definePass('lloyd', { gpu: lloydOnGpu, cpu: lloydOnCpu });
export const lloydOnHost = hostPass('lloyd', lloydOnCpu);

// What the calls of the host section would take on real GPUs. It is a model, and not a measurement.

import { ASSUMED, timeOnThreads } from '../../src/backend/choice.ts';
import { markdownTable } from '../../src/measure/markdown-table.ts';
import type { HostAnswer } from '../host-call.ts';
import { duration, times } from '../markdown.ts';

/** `speed` is over one core of the software adapter, and `delay` is of a wait, in milliseconds. */
const DEVICES = [
  { name: 'modest', speed: 100, delay: ASSUMED.delay },
  { name: 'fast', speed: 1000, delay: ASSUMED.delay },
  { name: 'fast, with slow waits', speed: 1000, delay: 100 },
];
const GIGABYTES_A_SECOND = 8;
const THREADS = 8;

export interface ModelRow extends HostAnswer {
  readonly title: string;
}

/** `cores` is how many the software adapter had. */
export function modelText(rows: readonly ModelRow[], cores: number): string {
  const cells = rows.map(({ title, gpu, cpu }) => {
    const onCpu = timeOnThreads(cpu.host, THREADS);
    const transfers = (gpu.bytesUp + gpu.bytesDown) / GIGABYTES_A_SECOND / 1e6;
    const onDevices = DEVICES.map(({ speed, delay }) => {
      const total = gpu.host + gpu.waits * delay + transfers + (gpu.device * cores) / speed;
      return `${duration(total / 1000)}, ${times(onCpu / total)}`;
    });
    return [title, duration(onCpu / 1000), ...onDevices];
  });
  const devices = DEVICES.map(({ name, speed, delay }) => [name, `${speed}×`, `${delay} ms`]);
  return [
    markdownTable(
      ['modelled device', 'speed over one core of the software adapter', 'delay of a wait'],
      devices,
    ),
    `Transfers go at ${GIGABYTES_A_SECOND} GB/s. Each cell has the modelled time, and its lead over ${THREADS} CPU threads.`,
    markdownTable(['job', `${THREADS} threads, modelled`, ...DEVICES.map(({ name }) => name)], cells),
  ].join('\n\n');
}

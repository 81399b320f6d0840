import { version } from '../../package.json';
import { hasThreads, usualThreadCount } from '../backend/cpu/threads.ts';
import type { AdapterInfo } from '../backend/gpu/device.ts';
import { hostClock } from './clock.ts';
import { markdownTable } from './markdown-table.ts';
import type { Outcome } from './run-trial.ts';

/** What a user with a GPU can send to those without one. */
export interface Report {
  readonly version: string;
  readonly adapter: AdapterInfo | null;
  readonly platform: string;
  readonly threads: number;
  readonly hostClock: typeof hostClock.kind;
  readonly trials: Outcome[];
}

export const HEADINGS = [
  'method',
  'points',
  'CPU',
  'GPU',
  'host',
  'device',
  'waits',
  'first',
  'lead',
  'parity',
];
/** Rounding differs between backends, and may move a point on a border. */
const LEAST_RAND_INDEX = 0.99;

export function emptyReport(adapter: AdapterInfo | undefined, platform: string): Report {
  const threads = hasThreads ? usualThreadCount() : 1;
  return { version, adapter: adapter ?? null, platform, threads, hostClock: hostClock.kind, trials: [] };
}

export function isFault({ gpu, error }: Outcome): boolean {
  return error !== undefined || (gpu !== undefined && !(gpu.adjustedRandIndex >= LEAST_RAND_INDEX));
}

function parityOf(outcome: Outcome): string {
  const { gpu, error } = outcome;
  // A compiler's message has lines and bars, which would break the table.
  if (error !== undefined) return `FAILED: ${error.replace(/[\s|]+/g, ' ')}`;
  if (!gpu) return 'no GPU';
  if (gpu.identical) return 'identical';
  return `${isFault(outcome) ? 'DISAGREE' : 'agree'}, ARI ${gpu.adjustedRandIndex.toFixed(4)}`;
}

const spell = (time?: number): string | undefined => time?.toFixed(time < 10 ? 1 : 0).concat(' ms');

/** A cell for each of `HEADINGS`. */
export function cellsOf(outcome: Outcome): string[] {
  const { method, pointCount, dims, cpu, gpu } = outcome;
  return [
    method,
    `${pointCount.toLocaleString('en')} × ${dims}`,
    ...[cpu, gpu?.total, gpu?.host, gpu?.device].map(spell),
    gpu?.waits.toString(),
    spell(gpu?.first),
    gpu?.lead.toFixed(2).concat('×'),
    parityOf(outcome),
  ].map((cell) => cell ?? '–');
}

export function adapterLine({ adapter }: Report): string {
  return `Adapter: ${adapter ? `${adapter.name}${adapter.software ? ' (software)' : ''}` : 'none'}`;
}

/** Markdown that also reads well as plain text. */
export function reportText(report: Report): string {
  return [
    `Massif ${report.version}`,
    adapterLine(report),
    `Platform: ${report.platform}`,
    `CPU threads: ${report.threads}`,
    `Host's part: ${report.hostClock === 'thread' ? 'processor' : 'wall-clock'} time\n`,
    `${markdownTable(HEADINGS, report.trials.map(cellsOf))}\n`,
  ].join('\n');
}

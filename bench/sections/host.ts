import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withoutDriverNoise } from '../../scripts/drivers.ts';
import { describeBytes } from '../../src/data/errors.ts';
import { hostClock } from '../../src/measure/clock.ts';
import { markdownTable } from '../../src/measure/markdown-table.ts';
import type { KernelUse, Reading } from '../../src/measure/meter.ts';
import { refuse } from '../arguments.ts';
import { type Entry, type Settings, sizesOf } from '../contest.ts';
import type { HostAnswer, HostRequest } from '../host-call.ts';
import { isPicked } from '../job-list.ts';
import { count, duration, type Section, times, verdict } from '../markdown.ts';
import type { Stopped } from '../runner.ts';
import { type HostRow, hostRows } from './host-rows.ts';
import { type ModelRow, modelText } from './model.ts';

const SCRIPT = fileURLToPath(new URL('../host-call.ts', import.meta.url));
const TITLES = [
  ...['job', 'points', "host's part", 'one CPU thread', 'ceiling', 'waits', 'up', 'down', 'workgroups'],
  ...['longest block', 'on the device', 'on the host'],
];
/** The part of the budget that a row without a goal has, since there are so many. */
const BRIEF_SHARE = 0.1;
const KERNELS_NAMED = 3;
const LEAST_STAGE_SHARE = 0.1;

const time = (milliseconds: number): string => duration(milliseconds / 1000);

function measure(row: HostRow, settings: Settings, baseline?: string): HostAnswer | Stopped {
  const { repeats, budgetSeconds, timeoutSeconds, folder } = settings;
  const request: HostRequest = {
    name: row.name,
    size: row.size,
    patience: { repeats, milliseconds: 1000 * budgetSeconds * (row.goal ? 1 : BRIEF_SHARE) },
    baseline,
    answerFile: join(folder, `${row.name}-${row.size}.json`),
  };
  const { stderr, error } = spawnSync(
    process.execPath,
    [...process.execArgv, SCRIPT, JSON.stringify(request)],
    {
      encoding: 'utf8',
      timeout: 1000 * timeoutSeconds,
    },
  );
  if (existsSync(request.answerFile)) return JSON.parse(readFileSync(request.answerFile, 'utf8'));
  return { reason: `failed: ${error?.message ?? withoutDriverNoise(stderr).trim()}`, failed: true };
}

function workgroupsOf({ leastWorkgroups: least, greatestWorkgroups: greatest }: KernelUse): string {
  if (least === undefined) return 'indirect';
  return [...new Set([least, greatest])].map((groups) => groups?.toLocaleString('en')).join(' to ');
}

function onDevice({ kernels }: Reading): string {
  const named = kernels.slice(0, KERNELS_NAMED).map(({ label }) => label);
  const others = kernels.length - named.length;
  return `${named.join('; ') || 'nothing'}${others > 0 ? `; ${others} more` : ''}`;
}

function onHost({ host, hostByStage }: Reading): string {
  return Object.entries(hostByStage)
    .filter(([, spent]) => spent >= LEAST_STAGE_SHARE * host)
    .sort(([, a], [, b]) => b - a)
    .map(([stage, spent]) => `${stage} ${Math.round((100 * spent) / host)}%`)
    .join('; ');
}

function cellsOf({ goal }: HostRow, { gpu, cpu }: HostAnswer): string[] {
  const { waits, kernels } = gpu;
  const ceiling = cpu.host / gpu.host;
  return [
    time(gpu.host),
    time(cpu.host),
    times(ceiling) +
      (goal && 'ceiling' in goal ? ` (${goal.ceiling}×: ${verdict(ceiling >= goal.ceiling)})` : ''),
    waits + (goal && 'waits' in goal ? ` (${goal.waits}: ${verdict(waits <= goal.waits)})` : ''),
    describeBytes(gpu.bytesUp),
    describeBytes(gpu.bytesDown),
    kernels.length > 0 ? workgroupsOf(kernels[0]) : '',
    time(gpu.longestBlock),
    onDevice(gpu),
    onHost(gpu),
  ];
}

/** What the table has no room for. */
function listDetails({ gpu }: HostAnswer): void {
  const stages = Object.entries(gpu.hostByStage).map(([stage, spent]) => `${stage} ${time(spent)}`);
  console.log(`  call ${time(gpu.total)}, device ${time(gpu.device)}, ${gpu.submits} submits`);
  console.log(`  host ${time(gpu.host)}: ${stages.join(', ')}`);
  for (const use of gpu.kernels)
    console.log(`  ${use.label}: ${use.dispatches} dispatches, workgroups ${workgroupsOf(use)}`);
}

/** What no GPU can shorten, and the model that follows from it. With `filters`, only the rows whose name contains one. */
export async function host(
  settings: Settings,
  filters: string[],
  baseline?: string,
): Promise<Record<'host' | 'model', Section>> {
  const all = await hostRows();
  const rows = all
    .filter(({ name }) => isPicked(name, filters))
    .flatMap((row) =>
      sizesOf([row.size], settings).map((size) =>
        size === row.size ? row : { ...row, size, goal: undefined },
      ),
    );
  if (rows.length === 0) refuse(`No row matches. The rows are: ${all.map(({ name }) => name).join(', ')}.`);
  const [withGoals, others]: string[][][] = [[], []];
  const entries: Entry[] = [];
  const modeled: ModelRow[] = [];
  for (const row of rows) {
    const { name, job, size, goal } = row;
    const points = `${job.data} of ${count(size)}`;
    console.log(`\n${name}, ${points}`);
    const outcome = measure(row, settings, baseline);
    if ('reason' in outcome) {
      console.log(outcome.reason);
      entries.push({ name, isPeer: false, stopped: outcome, checks: [] });
      continue;
    }
    listDetails(outcome);
    if (goal) modeled.push({ title: `${name}, ${points}`, ...outcome });
    (goal ? withGoals : others).push([name, points, ...cellsOf(row, outcome)]);
  }
  const legend = [
    `One CPU thread is the CPU path of ${baseline ? 'the baseline' : 'this version'}.`,
    `Its time and the host's part are ${hostClock.kind === 'thread' ? 'processor' : 'wall-clock'} time.`,
  ].join(' ');
  const tables = [withGoals, others]
    .filter(({ length }) => length > 0)
    .map((cells) => markdownTable(TITLES, cells));
  return {
    host: { text: [legend, ...tables].join('\n\n'), entries },
    model: { text: modelText(modeled, availableParallelism()), entries },
  };
}

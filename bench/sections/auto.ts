import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { markdownTable } from '../../src/measure/markdown-table.ts';
import { type Entry, figuresOf, type Settings, sizesOf } from '../contest.ts';
import { count, duration, type Section } from '../markdown.ts';
import { runJob } from '../run-job.ts';
import { median } from '../turns.ts';
import { DATA_FOLDER } from './scan.ts';
import { SWEEPS } from './sweeps.ts';

const SIZES = [1e2, 1e3, 1e4, 1e5, 1e6];
const GOAL = 1.2;
const COMMAND = { script: fileURLToPath(new URL('../../dist/cli.js', import.meta.url)), runs: 9 };
const IRIS = `${DATA_FOLDER}uci/iris.csv`;

function cellOf(entries: Entry[], measure: 'seconds' | 'coldSeconds'): string {
  const [auto, gpu, cpu] = ['auto', 'gpu', 'cpu'].map(
    (name) => figuresOf(entries, name)?.[measure] ?? Infinity,
  );
  if (auto === Infinity) return '';
  const ratio = auto / Math.min(gpu, cpu);
  return `${ratio <= GOAL ? ratio.toFixed(2) : `**${ratio.toFixed(2)}**`} (${gpu < cpu ? 'gpu' : 'cpu'})`;
}

function timeCommand(): string {
  if (!existsSync(IRIS)) return 'The iris data was not found, so the command line was not timed.';
  const seconds = Array.from({ length: COMMAND.runs }, () => {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [COMMAND.script, 'cluster', IRIS]);
    if (status !== 0) throw new Error(`massif cluster failed: ${stderr}`);
    return (performance.now() - start) / 1000;
  });
  return `\`massif cluster\` on iris takes ${duration(median(seconds))} from start to exit; the goal is 0.5 s.`;
}

/** What it costs to leave the backend to Massif. */
export async function auto(settings: Settings): Promise<Section> {
  const sizes = sizesOf(SIZES, settings);
  const rows: string[][] = [];
  const entries: Entry[] = [];
  for (const job of SWEEPS) {
    const bySize = [
      ...(await runJob({ ...job, sizes, peers: [] }, { ...settings, backends: undefined })).values(),
    ];
    rows.push(
      [`\`${job.call}\`, warm`, ...bySize.map((ran) => cellOf(ran, 'seconds'))],
      [`\`${job.call}\`, cold`, ...bySize.map((ran) => cellOf(ran, 'coldSeconds'))],
    );
    entries.push(...bySize.flat());
  }
  const legend = `The time of \`auto\` over that of the better backend, which is named. Bold is over the goal of ${GOAL}.`;
  return {
    text: [legend, markdownTable(['job', ...sizes.map(count)], rows), timeCommand()].join('\n\n'),
    entries,
  };
}

import { version } from 'massif/package.json';
import { ask } from '../client.ts';
import { copyFrom, create, find } from '../dom.ts';
import { perform, type Watchers } from '../panels/activity.ts';
import { messageOf, spellCount, spellTime } from '../words.ts';
import type { Trial } from './trials.ts';

const HEADINGS = ['method', 'points', 'CPU', 'GPU', 'GPU, first run', 'CPU ÷ GPU', 'parity'];
/** Rounding differs between backends, and may move a point on a border. */
const LEAST_RAND_INDEX = 0.99;

const table = find('tbody', 'results');
const report = find('textarea', 'report');
const adapter = ask('adapter', null).then((found) =>
  found
    ? `Adapter: ${found.name}${found.software ? ' (software)' : ''}`
    : 'Adapter: none, as this browser has no WebGPU',
);

function trialsOf(count: number): Trial[] {
  const peaks = { k: 50, density: 'knn', neighbors: 16 };
  return [
    { method: 'densityPeaks', options: peaks, count, dims: 3 },
    { method: 'dbscan', options: { radius: 20 / Math.cbrt(count), minPoints: 8 }, count, dims: 3 },
    { method: 'kMeans', options: { k: 50, restarts: 1 }, count: count / 4, dims: 64 },
    { method: 'densityPeaks', options: peaks, count: Math.max(500, count / 20), dims: 64 },
  ];
}

async function resultOf(trial: Trial, watchers: Watchers): Promise<string[]> {
  try {
    const { cpu, gpu } = await ask('measure', trial, watchers);
    if (!gpu) return [spellTime(cpu), '–', '–', '–', 'no GPU'];
    const verdict = gpu.randIndex >= LEAST_RAND_INDEX ? 'agree' : 'DISAGREE';
    const parity = gpu.isIdentical
      ? 'identical'
      : `${verdict}: adjusted Rand index ${gpu.randIndex.toFixed(4)}`;
    return [...[cpu, gpu.median, gpu.first].map(spellTime), (cpu / gpu.median).toFixed(2), parity];
  } catch (error) {
    // A driver's failure is the most useful thing that a report can hold.
    watchers.signal.throwIfAborted();
    return ['–', '–', '–', '–', `FAILED: ${messageOf(error)}`];
  }
}

async function measureAll(watchers: Watchers): Promise<void> {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  table.replaceChildren();
  find('section', 'outcome').hidden = false;
  report.value = [
    `Massif ${version}`,
    await adapter,
    `Browser: ${navigator.userAgent}`,
    `Logical cores: ${navigator.hardwareConcurrency}\n`,
    line(HEADINGS) + line(HEADINGS.map(() => '---')),
  ].join('\n');
  const trials = trialsOf(Number(find('select', 'size').value));
  for (const [index, trial] of trials.entries()) {
    const onProgress = ({ stage }: { stage: string }): void =>
      watchers.onProgress({
        stage: `${trial.method} on the ${stage.toUpperCase()}`,
        fraction: (index + 0.5) / trials.length,
      });
    const cells = [
      trial.method,
      `${spellCount(trial.count)} × ${trial.dims}`,
      ...(await resultOf(trial, { ...watchers, onProgress })),
    ];
    table.append(create('tr', {}, ...cells.map((cell) => create('td', {}, cell))));
    report.value += line(cells);
  }
}

find('tr', 'headings').append(...HEADINGS.map((heading) => create('th', { scope: 'col' }, heading)));
find('button', 'measure').onclick = () => perform('Measuring', measureAll);
find('button', 'copy').onclick = async () => {
  find('span', 'copied').textContent = await copyFrom(report);
};
find('p', 'adapter').textContent = await adapter;

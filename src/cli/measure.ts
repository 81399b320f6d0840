import { cpus } from 'node:os';
import { MassifError } from '../data/errors.ts';
import { integer, resolveOptions } from '../define/options.ts';
import * as massif from '../index.ts';
import { emptyReport, isFault, reportText } from '../measure/report.ts';
import { runTrial } from '../measure/run-trial.ts';
import { trialsOf } from '../measure/trials.ts';
import { parseArguments, parseSettings, usageError } from './arguments.ts';
import { progressLine, type Terminal } from './terminal.ts';

const FLAGS = { points: { type: 'string' }, json: { type: 'boolean' } } as const;
const OPTIONS = {
  points: integer({ default: 200_000, min: 2000, max: 10_000_000, help: 'The points of the largest trials' }),
};

async function findAdapter() {
  const context = massif.createContext();
  try {
    return await context.adapter();
  } finally {
    context.destroy();
  }
}

export async function measureCommand(args: string[], terminal: Terminal): Promise<void> {
  const { operands, all, last } = parseArguments(args, FLAGS);
  if (operands.length > 0) throw usageError('massif measure takes no file: it generates its points.');
  const settings = all('points').map((text) => `points=${text}`);
  const { points } = resolveOptions('massif measure', OPTIONS, parseSettings(OPTIONS, settings));

  const platform = `Node ${process.versions.node} on ${process.platform} ${process.arch}`;
  const report = emptyReport(await findAdapter(), [platform, cpus()[0]?.model].filter(Boolean).join(', '));
  const progress = progressLine(terminal);
  const trials = trialsOf(points);
  for (const [index, trial] of trials.entries()) {
    const onBackend = (backend: string): void =>
      progress.show({
        stage: `${trial.method} on the ${backend.toUpperCase()}`,
        fraction: index / trials.length,
      });
    report.trials.push(await runTrial(massif, trial, { onBackend }));
  }
  progress.clear();
  terminal.out(last('json') === undefined ? reportText(report) : `${JSON.stringify(report)}\n`);
  if (report.trials.some(isFault))
    throw new MassifError('GPU_ERROR', 'A trial failed, or the backends disagree. Please report the output.');
}

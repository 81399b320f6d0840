import type { AnyMethod } from '../catalog.ts';
import { resolveOptions } from '../define/options.ts';
import { onlyFile, parseArguments, parseSettings, settingsOf, usageError } from './arguments.ts';
import { withoutGround } from './ground.ts';
import { JOB_FLAGS, type Options, runJob } from './job.ts';
import { COMMAND_DEFAULTS, commandName, findMethod } from './methods.ts';
import { readingOptions } from './reading.ts';
import type { Terminal } from './terminal.ts';

const FLAGS = {
  method: { type: 'string' },
  k: { type: 'string', short: 'k' },
  'remove-ground': { type: 'boolean' },
  'plot-kind': { type: 'string' },
  'save-model': { type: 'string' },
  ...JOB_FLAGS,
} as const;

function methodOptions(method: AnyMethod, settings: readonly string[]): Options {
  const schema = method.definition.options;
  const options = { ...COMMAND_DEFAULTS, ...parseSettings(schema, settings) };
  // A slip should show now, not after a large file has been read.
  resolveOptions(commandName(method), schema, options);
  return options;
}

export async function clusterCommand(args: string[], terminal: Terminal): Promise<void> {
  const given = parseArguments(args, FLAGS);
  const { all, last } = given;
  const file = onlyFile('cluster', given.operands);
  const named = findMethod(last('method') ?? 'cluster');
  const method = last('remove-ground') === undefined ? named : withoutGround(named);
  const options = methodOptions(method, settingsOf(given, ['k', 'backend']));
  if (last('plot-kind') && !last('plot')) throw usageError('--plot-kind needs --plot FILE.');
  if (method !== named && ['decision', 'dendrogram'].includes(last('plot-kind') ?? ''))
    throw usageError(
      `--plot-kind ${last('plot-kind')} cannot be combined with --remove-ground. Leave one out.`,
    );
  const job = {
    name: commandName(method),
    method,
    options,
    streams: method.definition.streams?.(options) === true,
    file,
    reading: readingOptions(given, all('truth').slice(-1), method.definition.takesCategories),
    plotKind: last('plot-kind'),
    modelPath: last('save-model'),
  };
  await runJob(job, given, terminal);
}

import { stat } from 'node:fs/promises';
import type { AnyMethod } from '../catalog.ts';
import { resolveOptions } from '../data/options.ts';
import { createContext } from '../index.ts';
import { CLASS_NAME } from '../io/features.ts';
import { type FilePoints, type ReadOptions, readChunks, readPoints } from '../io/index.ts';
import { hasChunks } from '../io/read-chunks.ts';
import type { LabelSink } from '../stages/source/labels.ts';
import { type Arguments, parseArguments, parseSettings, usageError } from './arguments.ts';
import { groundOf, withoutGround } from './ground.ts';
import { COMMAND_DEFAULTS, commandName, findMethod } from './methods.ts';
import { type Append, type Output, prepareOutput } from './output.ts';
import { inFlags, READING_FLAGS, readingOptions, sourceOf } from './reading.ts';
import { type Report, summarize } from './summary.ts';
import { Tally } from './tally.ts';
import { progressLine, type Terminal } from './terminal.ts';

const FLAGS = {
  method: { type: 'string' },
  k: { type: 'string', short: 'k' },
  set: { type: 'string' },
  truth: { type: 'string' },
  backend: { type: 'string' },
  out: { type: 'string' },
  'remove-ground': { type: 'boolean' },
  json: { type: 'boolean' },
  ...READING_FLAGS,
} as const;

/** A larger file is read in chunks, if the method takes them. */
const LARGEST_WHOLE_FILE = 2 ** 25;

type Options = Record<string, unknown>;

interface Job {
  readonly method: AnyMethod;
  readonly options: Options;
  readonly file: string;
  readonly reading: ReadOptions;
  readonly output?: Output;
}

function methodOptions(method: AnyMethod, { all }: Arguments<keyof typeof FLAGS>): Options {
  const schema = method.definition.options;
  const shorthands = (['k', 'backend'] as const).flatMap((name) =>
    all(name).map((text) => `${name}=${text}`),
  );
  const options = { ...COMMAND_DEFAULTS, ...parseSettings(schema, [...all('set'), ...shorthands]) };
  // A slip should show now, not after a large file has been read.
  resolveOptions(commandName(method), schema, options);
  return options;
}

async function runMethod(
  method: AnyMethod,
  points: Parameters<AnyMethod>[0],
  options: Options,
  terminal: Terminal,
) {
  const context = createContext();
  const progress = progressLine(terminal);
  try {
    const start = performance.now();
    const result = await method(points, { ...options, context, onProgress: progress.show });
    const seconds = Math.round(performance.now() - start) / 1000;
    progress.clear();
    const adapter = options.backend === 'cpu' ? undefined : await context.adapter();
    if (!adapter && options.backend !== 'cpu') terminal.error('massif: No GPU was found; using the CPU.\n');
    return { result, seconds, adapter: result.backend === 'gpu' ? adapter?.name : undefined };
  } finally {
    progress.clear();
    context.destroy();
  }
}

async function isStreamed({ method, options, file, reading, output }: Job): Promise<boolean> {
  if (!method.definition.streams?.(options) || output?.takesChunks === false) return false;
  // A pipe cannot be read twice.
  const status = await stat(file).catch(() => undefined);
  return status?.isFile() === true && status.size > LARGEST_WHOLE_FILE && hasChunks(file, reading);
}

/** Runs the method, and gives `take` the file's rows with their labels, whole or a chunk at a time. */
async function labelFile(
  job: Job,
  terminal: Terminal,
  take: (points: FilePoints, labels: Int32Array) => Promise<void>,
) {
  const { method, options, file, reading } = job;
  if (await isStreamed(job)) {
    const onLabels: LabelSink = (labels, { chunk }) => take(chunk as FilePoints, labels);
    return runMethod(method, () => readChunks(file, reading), { ...options, onLabels }, terminal);
  }
  const points = await readPoints(await sourceOf(file), reading);
  job.output?.check(points);
  const outcome = await runMethod(method, points.rows ?? points, options, terminal);
  await take(points, outcome.result.labels);
  return outcome;
}

function warnOfClasses(columns: readonly string[]): string[] {
  return columns
    .filter((name) => CLASS_NAME.test(name))
    .map((name) => `Column "${name}" counts as a feature. If it holds known classes, add --truth ${name}.`);
}

export async function clusterCommand(args: string[], terminal: Terminal): Promise<void> {
  const given = parseArguments(args, FLAGS);
  const { operands, last } = given;
  if (operands.length !== 1) {
    const found = operands.length === 0 ? 'none' : operands.join(', ');
    throw usageError(`massif cluster takes one file, and was given ${found}. See massif --help.`);
  }
  const [file] = operands;
  const named = findMethod(last('method') ?? 'cluster');
  const method = last('remove-ground') === undefined ? named : withoutGround(named);
  const options = methodOptions(method, given);
  const [out, truthName] = [last('out'), last('truth')];
  const output = out ? await prepareOutput(out, file) : undefined;

  const reading = readingOptions(given, truthName ? [truthName] : [], method.definition.takesCategories);
  const tally = new Tally(truthName);
  const work = (append?: Append) =>
    labelFile({ method, options, file, reading, output }, terminal, async (points, labels) => {
      tally.add(points, labels);
      await append?.(points, labels);
    });
  const { result, seconds, adapter } = await (output ? output.write(work) : work());

  const { clusterCount, backend } = result;
  const { pointCount, columns, noiseCount, skippedCount, scorer } = tally;
  const scored = scorer?.finish();
  const report: Report = {
    method: commandName(method),
    backend,
    pointCount,
    dims: columns.length,
    clusterCount,
    noiseCount,
    ...groundOf(result),
    sizes: tally.sizes(clusterCount),
    seconds,
    warnings: [
      ...Array.from(tally.warnings, inFlags),
      ...(scorer || last('columns') ? [] : warnOfClasses(columns)),
      ...result.warnings,
      ...(scored?.warnings ?? []),
      ...(output?.warnings ?? []),
    ],
    scores: scored?.scores ?? {},
  };
  const details = { points: tally, skippedCount, adapter, truth: scorer?.truthName, out };
  terminal.out(last('json') === undefined ? summarize(report, details) : `${JSON.stringify(report)}\n`);
}

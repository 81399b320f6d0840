import type { AnyMethod } from '../catalog.ts';
import { resolveOptions } from '../data/options.ts';
import { createContext } from '../index.ts';
import { CLASS_NAME, findColumn } from '../io/features.ts';
import { type FilePoints, readPoints } from '../io/index.ts';
import { type Arguments, parseArguments, parseSettings, usageError } from './arguments.ts';
import { COMMAND_DEFAULTS, commandName, findMethod } from './methods.ts';
import { prepareOutput } from './output.ts';
import { inFlags, READING_FLAGS, readingOptions } from './reading.ts';
import { score } from './scores.ts';
import { type Report, summarize } from './summary.ts';
import { progressLine, type Terminal } from './terminal.ts';

const FLAGS = {
  method: { type: 'string' },
  k: { type: 'string', short: 'k' },
  set: { type: 'string' },
  truth: { type: 'string' },
  backend: { type: 'string' },
  out: { type: 'string' },
  json: { type: 'boolean' },
  ...READING_FLAGS,
} as const;

type Options = Record<string, unknown>;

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

async function runMethod(method: AnyMethod, points: FilePoints, options: Options, terminal: Terminal) {
  const context = createContext();
  const progress = progressLine(terminal);
  try {
    const start = performance.now();
    const result = await method(points.rows ?? points, { ...options, context, onProgress: progress.show });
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

function hasGap({ data, dims }: FilePoints, row: number): boolean {
  for (let i = row * dims; i < (row + 1) * dims; i++) if (!Number.isFinite(data[i])) return true;
  return false;
}

function warnOfClasses({ columns }: FilePoints): string[] {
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
  const method = findMethod(last('method') ?? 'cluster');
  const options = methodOptions(method, given);
  const [out, truthName] = [last('out'), last('truth')];
  const write = out ? await prepareOutput(out, file) : undefined;

  const reading = readingOptions(given, truthName ? [truthName] : [], method.definition.takesCategories);
  const points = await readPoints(file, reading);
  const truth = truthName ? findColumn(points.table, truthName) : undefined;
  const { result, seconds, adapter } = await runMethod(method, points, options, terminal);
  const { labels, clusterCount, backend } = result;
  const isSkipped = (row: number): boolean => labels[row] < 0 && hasGap(points, row);
  const scored = truth && score(truth, labels, isSkipped);
  await write?.(points.table, labels);

  const sizes = new Array<number>(clusterCount).fill(0);
  let noiseCount = 0;
  let skippedCount = 0;
  for (let row = 0; row < labels.length; row++) {
    if (labels[row] >= 0) sizes[labels[row]]++;
    else noiseCount++;
    if (isSkipped(row)) skippedCount++;
  }
  const report: Report = {
    method: commandName(method),
    backend,
    pointCount: points.count,
    dims: points.dims,
    clusterCount,
    noiseCount,
    sizes,
    seconds,
    warnings: [
      ...points.warnings.map(inFlags),
      ...(truth || last('columns') ? [] : warnOfClasses(points)),
      ...result.warnings,
      ...(scored?.warnings ?? []),
    ],
    scores: scored?.scores ?? {},
  };
  const details = { points, skippedCount, adapter, truth: truth?.name, out };
  terminal.out(last('json') === undefined ? summarize(report, details) : `${JSON.stringify(report)}\n`);
}

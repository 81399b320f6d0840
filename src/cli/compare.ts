import type { AnyMethod } from '../catalog.ts';
import { describeValue, MassifError } from '../data/errors.ts';
import type { Rows } from '../data/rows.ts';
import { resolveOptions } from '../define/options.ts';
import { type ClusterResult, type Context, createContext, silhouette } from '../index.ts';
import { findColumn, interleave, listNames } from '../io/features.ts';
import { type FilePoints, readPoints } from '../io/index.ts';
import { findOption, onlyFile, parseArguments, parseSettings, settingsOf, usageError } from './arguments.ts';
import { type Entry, formatTable } from './compare-table.ts';
import { namedMethods, suitableMethods } from './contenders.ts';
import { type Options, warnOfClasses } from './job.ts';
import { COMMAND_DEFAULTS, commandName, findMethod } from './methods.ts';
import { inFlags, READING_FLAGS, readingOptions, sourceOf } from './reading.ts';
import { counted } from './summary.ts';
import { Tally } from './tally.ts';
import { type ProgressLine, printable, progressLine, type Terminal } from './terminal.ts';

const FLAGS = {
  methods: { type: 'string' },
  k: { type: 'string', short: 'k' },
  set: { type: 'string' },
  truth: { type: 'string' },
  backend: { type: 'string' },
  'time-limit': { type: 'string' },
  json: { type: 'boolean' },
  ...READING_FLAGS,
} as const;

const USUAL_SECONDS = 20;
/** The longest that a timer can wait. */
const MOST_SECONDS = 2e6;
/** The silhouette is sampled down to about this much work, but to no fewer points than this. */
const SILHOUETTE = { products: 2e9, leastSample: 200 };

/** Some methods need `k` only with certain options, so their schemas do not tell. */
const LACKS_K = /Option "k".* is needed/;

interface Contest {
  readonly points: FilePoints;
  /** The columns that are not categories. */
  readonly numbers: Rows;
  readonly settings: readonly string[];
  readonly truthName?: string;
  readonly timeLimit: number;
  readonly context: Context;
  readonly progress: ProgressLine;
}

function parseTimeLimit(text = String(USUAL_SECONDS)): number {
  if (Number(text) > 0) return Math.min(Number(text), MOST_SECONDS);
  throw usageError(`--time-limit takes seconds above 0, not ${describeValue(text)}.`);
}

function hasOption({ definition }: AnyMethod, setting: string): boolean {
  const [key] = setting.split('=');
  return findOption(definition.options, key) !== undefined;
}

/** Those of the settings that the method has. */
function optionsFor(method: AnyMethod, settings: readonly string[]): Options {
  const own = settings.filter((setting) => hasOption(method, setting));
  return { ...COMMAND_DEFAULTS, ...parseSettings(method.definition.options, own) };
}

/** Each setting must suit at least one method. */
function checkSettings(methods: readonly AnyMethod[], settings: readonly string[]): void {
  for (const setting of settings) {
    const owners = methods.filter((method) => hasOption(method, setting));
    const readings = (owners.length > 0 ? owners : methods).flatMap(({ definition: { options } }) =>
      Object.entries(parseSettings(options, [setting])).map(([key, value]) => ({
        name: findOption(options, key)?.name ?? key,
        value,
        options,
      })),
    );
    const [{ name, value, options }] = readings;
    if (owners.length === 0)
      throw usageError(`None of the methods has an option "${name}". See massif methods NAME.`);
    if (!readings.some((reading) => reading.options[reading.name].accepts(reading.value)))
      resolveOptions('compare', { [name]: options[name] }, { [name]: value });
  }
}

function numbersOf(points: FilePoints): Rows {
  const { rows, columns, table, count } = points;
  if (!rows) return points;
  const numeric = columns.filter((_, column) => !rows.some((cells) => typeof cells[column] === 'string'));
  return {
    data: interleave(
      numeric.map((name) => findColumn(table, name)),
      count,
    ),
    dims: numeric.length,
    count,
  };
}

async function scoreShape({ points, context }: Contest, result: ClusterResult, options: Options) {
  // It would see the numbers alone, and so favour the methods that see no more.
  if (points.rows || result.clusterCount < 2) return undefined;
  const sampleSize = Math.max(SILHOUETTE.leastSample, Math.floor(SILHOUETTE.products / points.data.length));
  const { scale, metric, backend, invalid } = options as NonNullable<Parameters<typeof silhouette>[2]>;
  return silhouette(points, result.labels, { scale, metric, backend, invalid, sampleSize, context });
}

/** `foundK` is for a method that needs `k`, if none was given. */
async function enter(method: AnyMethod, contest: Contest, foundK?: number): Promise<Entry> {
  const { points, numbers, settings, timeLimit, context, progress } = contest;
  const { definition } = method;
  const name = commandName(method);
  const options = optionsFor(method, settings);
  const isOwnMetric = (setting: string) => setting.startsWith('metric=') && setting !== 'metric=euclidean';
  if (settings.some(isOwnMetric) && !definition.options.metric)
    return { method: name, note: 'Refused: it takes no other metric.' };
  if (!definition.takesCategories && numbers.dims === 0)
    return { method: name, note: 'Refused: it takes no categories.' };
  const notes = [foundK && 'k from cluster', points.rows && !definition.takesCategories && 'numbers only'];

  const start = performance.now();
  try {
    const result = await method((definition.takesCategories && points.rows) || numbers, {
      ...options,
      ...(foundK ? { k: foundK } : {}),
      context,
      signal: AbortSignal.timeout(Math.ceil(1000 * timeLimit)),
      onProgress: ({ fraction }: { fraction: number }) => progress.show({ stage: name, fraction }),
    });
    const seconds = Math.round(performance.now() - start) / 1000;
    const tally = new Tally(contest.truthName);
    tally.add(points, result.labels);
    const scores = {
      silhouette: await scoreShape(contest, result, options),
      ...tally.scorer?.finish().scores,
    };
    const { backend, clusterCount, warnings } = result;
    const note = notes.filter(Boolean).join(', ');
    return {
      method: name,
      backend,
      clusterCount,
      noiseCount: tally.noiseCount,
      scores,
      seconds,
      note,
      warnings,
    };
  } catch (error) {
    if (!(error instanceof MassifError) || error.code === 'NO_GPU') throw error;
    return {
      method: name,
      note:
        error.code === 'ABORTED'
          ? `Stopped after ${timeLimit} s; see --time-limit.`
          : `Refused: ${inFlags(error.message)}`,
    };
  }
}

async function enterAll(methods: readonly AnyMethod[], contest: Contest): Promise<Entry[]> {
  const guide = findMethod('cluster');
  let guideEntry = methods.includes(guide) ? await enter(guide, contest) : undefined;
  const entries: Entry[] = [];
  for (const method of methods.filter((other) => other !== guide)) {
    const entry = await enter(method, contest);
    const lacksK = LACKS_K.test(entry.note);
    if (lacksK) guideEntry ??= await enter(guide, contest);
    entries.push(
      lacksK && guideEntry?.clusterCount ? await enter(method, contest, guideEntry.clusterCount) : entry,
    );
  }
  return guideEntry ? [guideEntry, ...entries] : entries;
}

/** Each warning once, with the methods that gave it unless all did. */
function describeWarnings(entries: readonly Entry[]): string[] {
  const finished = entries.filter(({ warnings }) => warnings);
  return [...new Set(finished.flatMap(({ warnings = [] }) => warnings))].map((warning) => {
    const names = finished.filter(({ warnings }) => warnings?.includes(warning)).map(({ method }) => method);
    return names.length === finished.length ? warning : `${names.join(', ')}: ${warning}`;
  });
}

export async function compareCommand(args: string[], terminal: Terminal): Promise<void> {
  const given = parseArguments(args, FLAGS);
  const { all, last } = given;
  const file = onlyFile('compare', given.operands);
  const [named, truthName] = [namedMethods(all('methods')), last('truth')];
  const timeLimit = parseTimeLimit(last('time-limit'));
  const settings = settingsOf(given, ['k', 'backend']);
  checkSettings(named ?? suitableMethods(), settings);

  const reading = readingOptions(given, all('truth').slice(-1), true);
  const points = await readPoints(await sourceOf(file), reading);
  const { count, columns } = points;
  const numbers = numbersOf(points);
  const methods =
    named ?? suitableMethods({ count, dims: numbers.dims, hasCategories: points.rows !== undefined });
  const [context, progress] = [createContext(), progressLine(terminal)];
  const entries = await enterAll(methods, {
    points,
    numbers,
    settings,
    truthName,
    timeLimit,
    context,
    progress,
  }).finally(() => {
    progress.clear();
    context.destroy();
  });

  const warnings = [
    ...points.warnings.map(inFlags),
    ...(truthName || reading.columns ? [] : warnOfClasses(columns)),
  ];
  if (last('json') === undefined) {
    const remarks = [...warnings, ...describeWarnings(entries)].map((warning) => `Warning  ${warning}\n`);
    const heading = `${counted(count, 'point')}; columns ${listNames(columns)}\n`;
    terminal.out(printable([heading, formatTable(entries), remarks.join('')].filter(Boolean).join('\n')));
  } else
    terminal.out(
      `${JSON.stringify({ pointCount: count, dims: columns.length, warnings, methods: entries })}\n`,
    );
  if (entries.every(({ clusterCount }) => clusterCount === undefined))
    throw new MassifError('INVALID_INPUT', 'No method gave a result.');
}

// What `cluster` and `predict` share: a file goes in, and its labels, a picture and a report come out.

import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { DeviceContext } from '../backend/context.ts';
import type { AnyMethod } from '../catalog.ts';
import type { LabelSink } from '../define/source-labels.ts';
import type { ClusterResult } from '../index.ts';
import { CLASS_NAME } from '../io/features.ts';
import { type FilePoints, type ReadOptions, readChunks, readPoints } from '../io/index.ts';
import { hasChunks } from '../io/read-chunks.ts';
import { type Arguments, usageError } from './arguments.ts';
import { groundOf } from './ground.ts';
import { prepareModelFile } from './model-file.ts';
import { type Append, type Output, prepareOutput } from './output.ts';
import { preparePicture } from './picture.ts';
import { inFlags, READING_FLAGS, sourceOf } from './reading.ts';
import { type Report, summarize } from './summary.ts';
import { Tally } from './tally.ts';
import { progressLine, type Terminal } from './terminal.ts';

export const JOB_FLAGS = {
  set: { type: 'string' },
  truth: { type: 'string' },
  backend: { type: 'string' },
  out: { type: 'string' },
  plot: { type: 'string' },
  json: { type: 'boolean' },
  ...READING_FLAGS,
} as const;

/** A larger file is read in chunks, if the method takes them. */
const LARGEST_WHOLE_FILE = 2 ** 25;

const GROUND_WARNING =
  'The model does not know the ground, so massif predict will put ground points in clusters.';

export type Options = Record<string, unknown>;

export interface Job {
  /** What the report calls the method. */
  readonly name: string;
  readonly method: (points: Parameters<AnyMethod>[0], options: Options) => Promise<ClusterResult>;
  readonly options: Options;
  /** Whether the method takes a source of chunks. */
  readonly streams: boolean;
  readonly file: string;
  readonly reading: ReadOptions;
  readonly plotKind?: string;
  readonly modelPath?: string;
}

async function runMethod(
  method: Job['method'],
  points: Parameters<AnyMethod>[0],
  options: Options,
  terminal: Terminal,
) {
  const context = new DeviceContext();
  const progress = progressLine(terminal);
  try {
    const start = performance.now();
    const result = await method(points, { ...options, context, onProgress: progress.show });
    const seconds = Math.round(performance.now() - start) / 1000;
    progress.clear();
    if (options.backend !== 'cpu' && !(await context.adapterKind()))
      terminal.error('massif: No GPU was found; using the CPU.\n');
    return {
      result,
      seconds,
      adapter: result.backend === 'gpu' ? (await context.adapter())?.name : undefined,
    };
  } finally {
    progress.clear();
    context.destroy();
  }
}

async function isStreamed({ streams, file, reading }: Job, output?: Output): Promise<boolean> {
  if (!streams || output?.takesChunks === false) return false;
  // A pipe cannot be read twice.
  const status = await stat(file).catch(() => undefined);
  return status?.isFile() === true && status.size > LARGEST_WHOLE_FILE && hasChunks(file, reading);
}

/** Runs the method, and gives `take` the file's rows with their labels, whole or a chunk at a time. */
async function labelFile(
  job: Job,
  output: Output | undefined,
  terminal: Terminal,
  take: (points: FilePoints, labels: Int32Array) => Promise<void>,
) {
  const { method, options, file, reading } = job;
  if (await isStreamed(job, output)) {
    const onLabels: LabelSink = (labels, { chunk }) => take(chunk as FilePoints, labels);
    return runMethod(method, () => readChunks(file, reading), { ...options, onLabels }, terminal);
  }
  const points = await readPoints(await sourceOf(file), reading);
  output?.check(points);
  const outcome = await runMethod(method, points.rows ?? points, options, terminal);
  await take(points, outcome.result.labels);
  return outcome;
}

export function warnOfClasses(columns: readonly string[]): string[] {
  return columns
    .filter((name) => CLASS_NAME.test(name))
    .map((name) => `Column "${name}" counts as a feature. If it holds known classes, add --truth ${name}.`);
}

function checkDistinct(paths: (string | undefined)[]): void {
  const named = paths.filter((path) => path !== undefined);
  const twice = named.find((path, index) =>
    named.slice(0, index).some((other) => resolve(other) === resolve(path)),
  );
  if (twice) throw usageError(`${twice} is named for two outputs. Give each a file of its own.`);
}

export async function runJob(
  job: Job,
  { last }: Arguments<keyof typeof JOB_FLAGS>,
  terminal: Terminal,
): Promise<void> {
  const { file, modelPath } = job;
  const [out, plot, truthName] = [last('out'), last('plot'), last('truth')];
  checkDistinct([out, plot, modelPath]);
  const output = out ? await prepareOutput(out, file) : undefined;
  const picture = plot ? await preparePicture(plot, job) : undefined;
  const writeModel = modelPath ? await prepareModelFile(modelPath, file) : undefined;

  const tally = new Tally(truthName);
  const work = (append?: Append) =>
    labelFile(job, output, terminal, async (points, labels) => {
      tally.add(points, labels);
      picture?.add(points, labels);
      await append?.(points, labels);
    });
  const { result, seconds, adapter } = await (output ? output.write(work) : work());

  const { clusterCount, backend } = result;
  const { pointCount, columns, noiseCount, skippedCount, scorer } = tally;
  const scored = scorer?.finish();
  const report: Report = {
    method: job.name,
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
      ...(scorer || job.reading.columns ? [] : warnOfClasses(columns)),
      ...result.warnings,
      ...(modelPath && 'groundCount' in result ? [GROUND_WARNING] : []),
      ...(scored?.warnings ?? []),
      ...(output?.warnings ?? []),
    ],
    scores: scored?.scores ?? {},
  };
  const written = out ? [out] : [];
  // A picture or a model that fails must not cost the report of a long run.
  try {
    if (writeModel) written.push(await writeModel(result.model, columns));
    if (picture) written.push(await picture.write(result));
  } finally {
    const reason = (result as { choice?: { reason: string } }).choice?.reason;
    const details = { reason, points: tally, skippedCount, adapter, truth: scorer?.truthName, written };
    terminal.out(last('json') === undefined ? summarize(report, details) : `${JSON.stringify(report)}\n`);
  }
}

import type { TableCell, TableRows } from '../data/table.ts';
import { resolveOptions } from '../define/options.ts';
import type { ReadOptions } from '../io/index.ts';
import type { Model, NamedModel } from '../models/model.ts';
import { predict, predictOptions } from '../primitives/predict.ts';
import { parseArguments, parseSettings, settingsOf, usageError } from './arguments.ts';
import { JOB_FLAGS, type Job, runJob } from './job.ts';
import { COMMAND_DEFAULTS } from './methods.ts';
import { readModelFile } from './model-file.ts';
import { prepareFile } from './output.ts';
import { readingOptions, STANDARD_INPUT } from './reading.ts';
import type { Terminal } from './terminal.ts';

/** Whether a column is read as it is spelled: a category, or the name of a track. */
function isSpelled({ kind, frame }: Model, column: number): boolean {
  return kind === 'routes' ? column === 0 : Boolean(frame.categories?.[column]);
}

/** Gives each cell as the model knows it. */
function translator(model: Model, column: number): (cell: TableCell) => TableCell {
  if (!isSpelled(model, column)) return (cell) => cell;
  if (model.kind === 'routes') {
    const tracks = new Map<TableCell, number>();
    return (name) => (name === null ? null : tracks.set(name, tracks.get(name) ?? tracks.size).get(name));
  }
  // A category that was fitted as the number 1 may be spelled "1.0" or "01".
  const known = new Set<TableCell>(model.frame.categories?.[column]);
  return (cell) => (cell && !known.has(cell) && known.has(String(Number(cell))) ? Number(cell) : cell);
}

function translated(model: Model, rows: TableRows): TableRows {
  const translators = Array.from(rows[0] ?? [], (_, column) => translator(model, column));
  return rows.map((cells) => translators.map((translate, column) => translate(cells[column])));
}

function readingFor(model: NamedModel, given: ReadOptions): ReadOptions {
  const columns = given.columns ?? model.columns;
  const ignored = columns?.find((name) => given.ignore?.includes(name));
  if (ignored) throw usageError(`The model needs column "${ignored}", so it cannot be left out.`);
  if (!model.frame.shift.some((_, column) => isSpelled(model, column)))
    return { ...given, columns, categories: false };
  return {
    ...given,
    columns,
    categories: columns?.filter((_, column) => isSpelled(model, column)) ?? given.categories,
  };
}

export async function predictCommand(args: string[], terminal: Terminal): Promise<void> {
  const given = parseArguments(args, JOB_FLAGS);
  const { operands, all, last } = given;
  if (operands.length !== 2) {
    const found = operands.join(', ') || 'neither';
    throw usageError(`massif predict takes a model and a file, and was given ${found}. See massif --help.`);
  }
  const [modelPath, file] = operands;
  if (operands.every((path) => path === STANDARD_INPUT))
    throw usageError('The model and the file cannot both come from standard input.');
  const options = { ...COMMAND_DEFAULTS, ...parseSettings(predictOptions, settingsOf(given, ['backend'])) };
  resolveOptions('predict', predictOptions, options);
  // The model is an input too, and must not be replaced.
  for (const flag of ['out', 'plot'] as const) {
    const path = last(flag);
    if (path) await prepareFile(`--${flag}`, path, modelPath);
  }
  const model = await readModelFile(modelPath);
  const reading = readingFor(model, readingOptions(given, all('truth').slice(-1), true));
  // Without the names, since --columns may stand other columns in for them.
  const unnamed = { ...model, columns: undefined };
  const method: Job['method'] = async (points, settings) => ({
    ...(await predict(unnamed, Array.isArray(points) ? translated(model, points) : points, settings)),
    model,
  });
  await runJob(
    { name: 'predict', method, options, streams: !reading.categories, file, reading },
    given,
    terminal,
  );
}

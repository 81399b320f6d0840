import { Call, type CallReport } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import type { Shape } from '../backend/workload.ts';
import { describeValue, MassifError } from '../data/errors.ts';
import { prepare } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import { inputError, type Points } from '../data/rows.ts';
import { isSource, type PointSource } from '../data/source.ts';
import { prepareTable, type TableRows } from '../data/table.ts';
import { callOptions, invalidOption } from '../define/common-options.ts';
import { labelBufferOption } from '../define/method.ts';
import { type Given, resolveOptions } from '../define/options.ts';
import { deliverWhole, labelSource, onLabelsOption, refuseBothSinks } from '../define/source-labels.ts';
import { SourceReader } from '../define/source-reader.ts';
import { LABELERS, type Labeler, type Model, type NamedModel } from '../models/model.ts';
import { labelingWork } from '../models/workload.ts';

export interface Prediction extends CallReport {
  /** For each new row, a cluster of the model, or −1 for noise. */
  readonly labels: Int32Array;
  /** The number of clusters in the model. */
  readonly clusterCount: number;
}

export const predictOptions = {
  invalid: invalidOption,
  onLabels: onLabelsOption,
  labelBuffer: labelBufferOption,
  ...callOptions,
};

function checkModel(model: Model): void {
  if (Object.hasOwn(LABELERS, model?.kind) && model.frame?.origin?.length > 0) return;
  const advice = 'Pass the "model" field of a result, unchanged';
  throw new MassifError(
    'INVALID_MODEL',
    `predict was given ${describeValue(model)} that is not a model. ${advice}.`,
  );
}

/** A loaded model and the points of a file both name their columns, which must then be in one order. */
function checkColumnOrder({ columns: fitted }: NamedModel, points: unknown): void {
  const { columns }: { columns?: unknown } = points ?? {};
  if (!fitted || !Array.isArray(columns)) return;
  const moved = fitted.findIndex((name, column) => columns[column] !== name && columns.includes(name));
  if (moved < 0) return;
  const problem = `${describeValue(fitted[moved])} is column ${columns.indexOf(fitted[moved])} of the points, but ${moved} of the model`;
  throw inputError(`${problem}. Read the file with { columns: model.columns }.`);
}

/** Labels new points with the clusters of an earlier result. */
export async function predict(
  model: Model,
  points: Points | TableRows | PointSource<Points | TableRows>,
  given?: Given<typeof predictOptions>,
): Promise<Prediction> {
  checkModel(model);
  checkColumnOrder(model, points);
  const options = resolveOptions('predict', predictOptions, given);
  const call = new Call(options);
  const { frame, clusterCount } = model;
  const label = LABELERS[model.kind] as Labeler<Model>;
  const { labelBuffer } = options;
  const name = `predict ${model.kind}`;
  const partsOf = (shape: Shape) => labelingWork(model, shape);
  if (isSource(points)) {
    refuseBothSinks(options);
    const source = new SourceReader(points, call, options.invalid);
    const labelAll = (engine: Engine): Promise<Int32Array> =>
      labelSource({ engine, source }, frame, (chunk) => label(engine, model, chunk), options.onLabels);
    const [labels, report] = await source.run(
      name,
      partsOf,
      (engine) => engine.stage('predict', 1, () => labelAll(engine)),
      frame,
    );
    if (labelBuffer) await call.writeLabels(labels, labelBuffer);
    return { labels, clusterCount, ...report };
  }
  const prepared = frame.categories
    ? prepareTable(Array.isArray(points) ? points : await call.rows(points), options, frame)
    : prepare(await call.rows(points), options, frame);
  const { count, dims } = prepared.points;
  const [labels, report] = await call.run(
    { name, count, dims, parts: partsOf(prepared.points) },
    (engine) => engine.stage('predict', 1, () => label(engine, model, prepared.points)),
    prepared.warnings,
  );
  const prediction = restoreRows({ labels, clusterCount, ...report }, { labels: 'perPoint' }, prepared);
  if (labelBuffer) await call.writeLabels(prediction.labels, labelBuffer);
  return deliverWhole(prediction, points, options.onLabels);
}

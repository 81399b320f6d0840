import { Call, type CallReport, callOptions } from '../backend/call.ts';
import { describeValue, MassifError } from '../data/errors.ts';
import { type Given, resolveOptions } from '../data/options.ts';
import { invalidOption, prepare } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import type { Points } from '../data/rows.ts';
import { prepareTable, type TableRows } from '../data/table.ts';
import { LABELERS, type Labeler, type Model } from './model.ts';

export interface Prediction extends CallReport {
  readonly labels: Int32Array;
  readonly clusterCount: number;
}

const schema = { invalid: invalidOption, ...callOptions };

function checkModel(model: Model): void {
  if (Object.hasOwn(LABELERS, model?.kind) && model.frame?.origin?.length > 0) return;
  const advice = 'Pass the "model" field of a result, unchanged';
  throw new MassifError(
    'INVALID_MODEL',
    `predict was given ${describeValue(model)} that is not a model. ${advice}.`,
  );
}

/** Labels new points with the clusters of an earlier result. */
export async function predict(
  model: Model,
  points: Points | TableRows,
  given?: Given<typeof schema>,
): Promise<Prediction> {
  checkModel(model);
  const options = resolveOptions('predict', schema, given);
  const call = new Call(options);
  const prepared = model.frame.categories
    ? prepareTable(Array.isArray(points) ? points : await call.rows(points), options, model.frame)
    : prepare(await call.rows(points), options, model.frame);
  const label = LABELERS[model.kind] as Labeler<Model>;
  const [labels, report] = await call.run(
    prepared.points,
    (engine) => engine.stage('predict', 1, () => label(engine, model, prepared.points)),
    prepared.warnings,
  );
  return restoreRows(
    { labels, clusterCount: model.clusterCount, ...report },
    { labels: 'perPoint' },
    prepared,
  );
}

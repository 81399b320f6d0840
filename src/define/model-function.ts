import { Call, type CallReport } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import { MassifError } from '../data/errors.ts';
import type { PointSet } from '../data/point-set.ts';
import { prepare } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import type { Points } from '../data/rows.ts';
import type { Model } from '../models/model.ts';
import { labelingWork } from '../models/workload.ts';
import { callOptions, invalidOption } from './common-options.ts';
import { type Given, resolveOptions } from './options.ts';

type ModelOf<Kind> = Extract<Model, { kind: Kind }>;

export const applyOptions = { invalid: invalidOption, ...callOptions };

/** `name` is that of a method's property, such as "sdcor.score". */
export function requireKind<Kind extends Model['kind']>(
  name: string,
  model: Model,
  kind: Kind,
): ModelOf<Kind> {
  if (model?.kind === kind) return model as ModelOf<Kind>;
  const [method] = name.split('.');
  throw new MassifError(
    'INVALID_MODEL',
    `${name} takes the "model" field of a result of ${method}, unchanged.`,
  );
}

/** Like `predict`, for what one kind of model can tell beside labels. Every field has entries for each point. */
export function defineModelFunction<Kind extends Model['kind'], Fields extends object>(
  name: string,
  kind: Kind,
  apply: (engine: Engine, model: ModelOf<Kind>, points: PointSet) => Promise<Fields>,
): (model: Model, points: Points, options?: Given<typeof applyOptions>) => Promise<Fields & CallReport> {
  return async (anyModel, points, given) => {
    const model = requireKind(name, anyModel, kind);
    const options = resolveOptions(name, applyOptions, given);
    const call = new Call(options);
    const prepared = prepare(await call.rows(points), options, model.frame);
    const { count, dims } = prepared.points;
    const [fields, report] = await call.run(
      { name, count, dims, parts: labelingWork(model, prepared.points) },
      (engine) => engine.stage('predict', 1, () => apply(engine, model, prepared.points)),
      prepared.warnings,
    );
    const rowFields = Object.fromEntries(Object.keys(fields).map((field) => [field, 'perPoint' as const]));
    return { ...restoreRows(fields, rowFields, prepared), ...report };
  };
}

import { Call, type CallOptions, type CallReport, callOptions } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import { type Given, type Resolved, resolveOptions, type Schema } from '../data/options.ts';
import { invalidOption, type Preparation, type Prepared, prepare, scaleOption } from '../data/prepare.ts';
import { type RowField, restoreRows } from '../data/restore.ts';
import type { Points } from '../data/rows.ts';
import { seedOption } from './options.ts';

/** The options of every function that takes points. `metric` and `weights` are listed by those that honour them. */
export const commonOptions = { scale: scaleOption, invalid: invalidOption, seed: seedOption, ...callOptions };
export type WithCommon<S> = S & Omit<typeof commonOptions, keyof S>;

export interface Input extends Prepared {
  readonly engine: Engine;
  /** Prepares a second set (queries, starting centres) in the same frame. */
  alongside(points: Points): Promise<Prepared>;
}

export interface Definition<S extends Schema, Fields> {
  readonly name: string;
  readonly summary: string;
  readonly options: S;
  /** The fields to renumber when rows were skipped. */
  readonly rowFields?: Readonly<Record<string, RowField>>;
  run(input: Input, options: Resolved<WithCommon<S>>): Promise<Fields>;
}

export interface PointFunction<S extends Schema, Fields> {
  (points: Points, options?: Given<WithCommon<S>>): Promise<Fields & CallReport>;
  readonly definition: { readonly name: string; readonly summary: string; readonly options: Schema };
}

/** A public function of points: checks its options and input, picks a backend, and reports on the call. */
export function defineFunction<S extends Schema, Fields extends object>(
  definition: Definition<S, Fields>,
): PointFunction<S, Fields> {
  const { name, summary, rowFields = {} } = definition;
  // Its own options come first, and win over common ones of the same name.
  const schema: Schema = { ...definition.options, ...commonOptions, ...definition.options };

  async function run(points: Points, given?: unknown): Promise<Fields & CallReport> {
    const options = resolveOptions(name, schema, given) as Resolved<WithCommon<S>> &
      CallOptions &
      Preparation;
    const call = new Call(options);
    const rows = await call.rows(points);
    const prepared = prepare(rows, options);
    const alongside = async (others: Points): Promise<Prepared> =>
      prepare(await call.rows(others), { invalid: options.invalid }, prepared.frame);
    const [fields, report] = await call.run(
      prepared.points,
      (engine) => definition.run({ ...prepared, engine, alongside }, options),
      prepared.warnings,
    );
    return { ...restoreRows(fields, rowFields, prepared), ...report };
  }
  return Object.assign(run, { definition: { name, summary, options: schema } });
}

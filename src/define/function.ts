import { Call, type CallOptions, type CallReport } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import type { Shape, Work } from '../backend/workload.ts';
import { type Preparation, type Prepared, prepare } from '../data/prepare.ts';
import { type RowField, restoreRows } from '../data/restore.ts';
import { type DevicePoints, inputError, isDevicePoints, type Points } from '../data/rows.ts';
import { isSource } from '../data/source.ts';
import { callOptions, invalidOption, scaleOption, seedOption } from './common-options.ts';
import { type Given, type Resolved, resolveOptions, type Schema } from './options.ts';

/** The options of every function that takes points. `metric` and `weights` are listed by those that honour them. */
export const commonOptions = { scale: scaleOption, invalid: invalidOption, seed: seedOption, ...callOptions };
export type WithCommon<S> = S & Omit<typeof commonOptions, keyof S>;

export interface Input extends Prepared {
  readonly engine: Engine;
  readonly call: Call;
  /** Prepares a second set (queries, starting centres) in the same frame. */
  alongside(points: Points): Promise<Prepared>;
}

export interface Definition<S extends Schema, Fields, Data = Points> {
  readonly name: string;
  readonly summary: string;
  readonly options: S;
  /** The fields to renumber when rows were skipped. */
  readonly rowFields?: Readonly<Record<string, RowField>>;
  /** Its rows may hold strings, so the command line passes it a file's text columns too. */
  readonly takesCategories?: boolean;
  /** What a call will do, in the words of `backend/workload.ts`. `auto` chooses a backend by it. */
  workload(points: Shape, options: Resolved<WithCommon<S>>): Work[];
  /** In place of the usual checks and frame, for input or a pair function of its own. */
  prepare?(data: Data, options: Resolved<WithCommon<S>>, call: Call): Promise<Prepared>;
  /** Set by `asResident`: prepares points that came in a GPUBuffer. Such a function fills `labelBuffer` itself. */
  placeOnDevice?(engine: Engine, call: Call, points: DevicePoints, options: Preparation): Promise<Prepared>;
  run(input: Input, options: Resolved<WithCommon<S>>): Promise<Fields>;
}

export interface PointFunction<S extends Schema, Fields, Data = Points> {
  (points: Data, options?: Given<WithCommon<S>>): Promise<Fields & CallReport>;
  readonly definition: {
    readonly name: string;
    readonly summary: string;
    readonly options: Schema;
    readonly takesCategories?: boolean;
  };
}

/** Scaling would turn directions and spoil degrees, so under their metrics no method scales unasked. */
function keepsAngles({ metric }: Preparation, given: Preparation = {}): boolean {
  return (metric === 'cosine' || metric === 'haversine') && given.scale === undefined;
}

/** A public function of points: checks its options and input, picks a backend, and reports on the call. */
export function defineFunction<S extends Schema, Fields extends object, Data = Points>(
  definition: Definition<S, Fields, Data>,
): PointFunction<S, Fields, Data> {
  const { name, summary, takesCategories, rowFields = {} } = definition;
  // Its own options come first, and win over common ones of the same name.
  const schema: Schema = { ...definition.options, ...commonOptions, ...definition.options };

  async function run(points: Data, given?: object): Promise<Fields & CallReport> {
    const resolved = resolveOptions(name, schema, given) as Resolved<WithCommon<S>> &
      CallOptions &
      Preparation & { labelBuffer?: GPUBuffer };
    const options = keepsAngles(resolved, given) ? { ...resolved, scale: 'none' as const } : resolved;
    if (isSource(points)) {
      const advice = 'Join its chunks, or use clusivat, fensivat, sdcor or kMeans, which take one';
      throw inputError(`${name} needs all points at once, and was given a source. ${advice}.`);
    }
    const call = new Call(options);
    const { labelBuffer, backend, invalid } = options;
    const { placeOnDevice } = definition;
    const isOnDevice =
      placeOnDevice && backend !== 'cpu' && isDevicePoints(points) && call.checkBuffer(points);
    const onHost = isOnDevice
      ? undefined
      : await (definition.prepare?.(points, options, call) ??
          call.rows(points).then((rows) => prepare(rows, options)));
    const { count, dims } = onHost?.points ?? (points as DevicePoints);
    // A method with input of its own may give fewer labels than it has rows.
    if (labelBuffer) call.checkLabelBuffer(labelBuffer, definition.prepare ? 0 : (onHost?.rowCount ?? count));
    const warnings: string[] = [];
    const work = async (engine: Engine): Promise<Fields> => {
      const prepared =
        onHost ?? ((await placeOnDevice?.(engine, call, points as DevicePoints, options)) as Prepared);
      warnings.splice(0, Infinity, ...prepared.warnings);
      const alongside = async (others: Points): Promise<Prepared> =>
        prepare(await call.rows(others), { invalid }, prepared.frame);
      return restoreRows(
        await definition.run({ ...prepared, engine, call, alongside }, options),
        rowFields,
        prepared,
      );
    };
    const parts = definition.workload({ count, dims }, options);
    const [fields, report] = await call.run({ name, count, dims, parts, isOnDevice }, work, warnings);
    if (labelBuffer && !placeOnDevice)
      await call.writeLabels((fields as { labels: Int32Array }).labels, labelBuffer);
    return { ...fields, ...report };
  }
  return Object.assign(run, { definition: { name, summary, options: schema, takesCategories } });
}

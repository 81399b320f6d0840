import { Call, type CallOptions } from '../backend/call.ts';
import type { Engine } from '../backend/engine.ts';
import type { Shape } from '../backend/workload.ts';
import { optionError } from '../data/errors.ts';
import type { Preparation } from '../data/prepare.ts';
import { inputError, type Points } from '../data/rows.ts';
import { isSource, type PointSource } from '../data/source.ts';
import type { Definition, WithCommon } from './function.ts';
import {
  type Clustering,
  defineMethod,
  type Method,
  shortfallWarnings,
  type WithLabelBuffer,
} from './method.ts';
import { type Resolved, resolveOptions, type Schema } from './options.ts';
import { asResident, type ResidentDefinition, type WithoutReadBack, type WithReadBack } from './resident.ts';
import { deliverWhole, type LabelSink, onLabelsOption, refuseBothSinks } from './source-labels.ts';
import { SourceReader } from './source-reader.ts';

export interface SourceInput {
  readonly engine: Engine;
  /** Each `eachRaw` or `eachPlaced` is one pass; `drawPool` and `labelSource` are made of them. */
  readonly source: SourceReader;
}

type WithSink<S> = S & { onLabels: typeof onLabelsOption };

export interface SourceDefinition<S extends Schema, Fields> extends Definition<S, Fields> {
  readonly citation: string;
  /** Whether the command line may read a large file in chunks under these options; by default it may. */
  streams?(options: Readonly<Record<string, unknown>>): boolean;
  /** In place of `run`. Its fields are final: `rowFields` does not renumber them. */
  runOnSource(
    input: SourceInput,
    options: Resolved<WithCommon<S>> & { onLabels?: LabelSink },
  ): Promise<Fields>;
}

/** A method that also takes a source of chunks, in several passes. It gains the option `onLabels`. */
export function defineSourceMethod<S extends Schema, Fields extends Clustering>(
  definition: SourceDefinition<S, Fields>,
): Method<WithSink<S>, Fields, Points | PointSource> {
  const { name, streams = () => true } = definition;
  const options: S = { ...definition.options, onLabels: onLabelsOption };
  const inMemory = defineMethod({ ...definition, options });

  async function run(data: Points | PointSource, given?: object) {
    const resolved = resolveOptions(name, inMemory.definition.options, given) as Resolved<WithCommon<S>> &
      CallOptions &
      Preparation & { k?: number; onLabels?: LabelSink; labelBuffer?: GPUBuffer; readBack?: boolean };
    if (resolved.readBack === false && resolved.onLabels)
      throw optionError('onLabels', 'cannot be given with readBack: false');
    if (!isSource(data)) return deliverWhole(await inMemory(data, given), data, resolved.onLabels);
    if (typeof data !== 'function') {
      const advice = 'Pass a function that opens it from the start: () => chunks(), not chunks()';
      throw inputError(
        `${name} reads its source more than once, and an iterable is read only once. ${advice}.`,
      );
    }
    const { labelBuffer } = resolved;
    refuseBothSinks(resolved);
    const call = new Call(resolved);
    const source = new SourceReader(data, call, resolved.invalid);
    const partsOf = (chunk: Shape) => definition.workload(chunk, resolved);
    const [fields, report] = await source.run(name, partsOf, async (engine) => {
      const clustering = await definition.runOnSource({ engine, source }, resolved);
      for (const warning of shortfallWarnings(resolved.k, clustering.clusterCount)) engine.warn(warning);
      return clustering;
    });
    if (labelBuffer) await call.writeLabels(fields.labels, labelBuffer);
    const { labels, ...summary } = fields;
    return { ...(resolved.readBack === false ? (summary as Fields) : fields), ...report };
  }
  return Object.assign(run, { definition: { ...inMemory.definition, streams } });
}

/** A source method whose work on points that are all at hand stays on the backend. */
export function defineResidentSourceMethod<S extends Schema, Summary extends object, PerPoint extends object>(
  definition: ResidentDefinition<S, Summary, PerPoint> &
    Pick<SourceDefinition<S, Summary & PerPoint>, 'citation' | 'streams' | 'runOnSource'>,
): WithoutReadBack<WithLabelBuffer<S>, Summary, Points | PointSource> &
  Method<WithSink<WithReadBack<S>>, Summary & PerPoint & Clustering, Points | PointSource> {
  const resident = asResident<S, Summary, PerPoint, object>(definition);
  return defineSourceMethod(resident as SourceDefinition<WithReadBack<S>, Summary & PerPoint & Clustering>);
}

// Functions whose work stays on the backend from the points to the result.

import type { Call, CallReport } from '../backend/call.ts';
import { type Column, NONE } from '../backend/columns/column.ts';
import { filled, scatter } from '../backend/columns/move.ts';
import { type Read, readColumn, readColumns } from '../backend/columns/read.ts';
import type { Engine } from '../backend/engine.ts';
import { giveLabels } from '../backend/passes/callers-buffers.ts';
import { type Placed, placeOnDevice } from '../backend/passes/place-points.ts';
import type { Frame } from '../data/frame.ts';
import { type Preparation, type Prepared, prepare } from '../data/prepare.ts';
import { isDevicePoints, type Points } from '../data/rows.ts';
import {
  type Definition,
  defineFunction,
  type Input,
  type PointFunction,
  type WithCommon,
} from './function.ts';
import { type Clustering, defineMethod, type Method, type WithLabelBuffer } from './method.ts';
import { flag, type Given, type Resolved, type Schema } from './options.ts';

const readBackOption = {
  ...flag('With false, the result has nothing for each point, so that none of it need leave the GPU', true),
  kind: 'runtime' as const,
};
export type WithReadBack<S> = S & { readBack: typeof readBackOption };

type Columns = Readonly<Record<string, Column | undefined>>;

export interface ResidentInput extends Placed {
  readonly engine: Engine;
  /** If not, a method may spare the columns that only the caller would want. */
  readonly readBack: boolean;
  /** Prepares a second set, such as queries, in the same frame. */
  alongside(points: Points): Promise<Placed>;
  /**
   * Ends the work on the backend, in one wait. Reads `summary`, and with `readBack` also `perPoint`, which
   * is in row order. Its `labels` go to the caller's `labelBuffer`.
   */
  deliver<Summary extends Columns, PerPoint extends Columns>(
    summary: Summary,
    perPoint: PerPoint,
  ): Promise<[Read<Summary>, Read<PerPoint> | undefined]>;
}

/** A result's fields: those that it always has, and those that need `readBack`. */
export type Split<Fields, PerPoint extends keyof Fields> = [
  Omit<Fields, PerPoint>,
  Pick<Fields, PerPoint> | undefined,
];

export interface ResidentDefinition<S extends Schema, Summary, PerPoint>
  extends Omit<Definition<S, Summary & PerPoint>, 'run' | 'prepare'> {
  run(input: ResidentInput, options: Resolved<WithCommon<S>>): Promise<[Summary, PerPoint | undefined]>;
}

/** The overload for `readBack: false`. */
export type WithoutReadBack<S, Summary, Data = Points> = (
  points: Data,
  options: Given<WithCommon<WithReadBack<S>>> & { readBack: false },
) => Promise<Summary & CallReport>;

async function placeAnywhere(
  engine: Engine,
  call: Call,
  points: Points,
  options: Preparation,
  frame?: Frame,
) {
  const stays = engine.backend === 'gpu' && isDevicePoints(points) && call.checkBuffer(points);
  return (
    (stays && (await placeOnDevice(engine, points, options, frame))) ||
    prepare(await call.rows(points), options, frame)
  );
}

async function writeLabels({ engine, call, kept, rowCount }: Input, labels: Column, buffer: GPUBuffer) {
  const byRow =
    kept.length < rowCount
      ? await scatter(engine, labels, engine.upload(kept), await filled(engine, Int32Array, rowCount, NONE))
      : labels;
  if (engine.backend === 'gpu') await giveLabels(engine, byRow, buffer);
  else await call.writeLabels((await readColumn(engine, byRow)) as Int32Array, buffer);
}

/** The definition as `defineFunction` takes it. */
export function asResident<S extends Schema, Summary extends object, PerPoint extends object, More>(
  definition: ResidentDefinition<S, Summary, PerPoint> & More,
): Omit<More, 'run' | 'options'> & Definition<WithReadBack<S>, Summary & PerPoint> {
  type Options = Resolved<WithCommon<S>> & Preparation & { readBack: boolean; labelBuffer?: GPUBuffer };
  return {
    ...definition,
    options: { ...definition.options, readBack: readBackOption },
    // The shared code reads only the points' shape, and hands them back to `run` below.
    placeOnDevice: (engine, call, points, options) =>
      placeAnywhere(engine, call, points, options) as Promise<Prepared>,
    async run(input, given) {
      const { engine, call, frame } = input;
      const options = given as Options;
      const { readBack, labelBuffer, invalid } = options;
      const deliver: ResidentInput['deliver'] = async (summary, perPoint) => {
        const read: Record<string, unknown> = await readColumns(
          engine,
          readBack ? { ...summary, ...perPoint } : summary,
        );
        if (labelBuffer && perPoint.labels) await writeLabels(input, perPoint.labels, labelBuffer);
        const pick = <T extends Columns>(columns: T) =>
          Object.fromEntries(Object.keys(columns).map((name) => [name, read[name]])) as Read<T>;
        return [pick(summary), readBack ? pick(perPoint) : undefined];
      };
      const alongside = (points: Points) => placeAnywhere(engine, call, points, { invalid }, frame);
      const [summary, perPoint] = await definition.run({ ...input, readBack, alongside, deliver }, options);
      return { ...perPoint, ...summary } as Summary & PerPoint;
    },
  };
}

export function defineResidentFunction<S extends Schema, Summary extends object, PerPoint extends object>(
  definition: ResidentDefinition<S, Summary, PerPoint>,
): WithoutReadBack<S, Summary> & PointFunction<WithReadBack<S>, Summary & PerPoint> {
  return defineFunction(asResident<S, Summary, PerPoint, object>(definition));
}

export function defineResidentMethod<S extends Schema, Summary extends object, PerPoint extends object>(
  definition: ResidentDefinition<S, Summary, PerPoint> & { readonly citation: string },
): WithoutReadBack<WithLabelBuffer<S>, Summary> & Method<WithReadBack<S>, Summary & PerPoint & Clustering> {
  type Fields = Summary & PerPoint & Clustering;
  const resident = asResident<S, Summary, PerPoint, { citation: string }>(definition);
  return defineMethod(resident as Definition<WithReadBack<S>, Fields> & { citation: string });
}

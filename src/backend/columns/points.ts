import { type PointSet, type PointShape, selectRows } from '../../data/point-set.ts';
import { type Engine, tidied } from '../engine.ts';
import type { Column } from './column.ts';
import { gather } from './move.ts';
import { readColumn } from './read.ts';

/** Points that came in a GPUBuffer, and are a `PointSet` but for having stayed on the device. */
export interface ResidentPoints extends PointShape {
  readonly column: Column<Float32Array>;
}
export type AnyPoints = PointSet | ResidentPoints;

export function isResident(points: AnyPoints): points is ResidentPoints {
  return 'column' in points;
}

/** A row for each point. */
export function pointColumn(engine: Engine, points: AnyPoints): Column<Float32Array> {
  return isResident(points) ? points.column : engine.upload(points.data, points.dims);
}

const downloads = new WeakMap<ResidentPoints, PointSet>();

/** The points with their numbers, which are downloaded once if need be. */
export async function onHost(engine: Engine, points: AnyPoints): Promise<PointSet> {
  if (!isResident(points)) return points;
  const { column, ...shape } = points;
  const set = downloads.get(points) ?? { ...shape, data: await readColumn(engine, column) };
  downloads.set(points, set);
  return set;
}

/** As `selectRows`. Only these rows are downloaded. */
export const rowsOnHost = tidied(async (engine, points: AnyPoints, rows: Uint32Array): Promise<PointSet> => {
  if (!isResident(points)) return selectRows(points, rows);
  const column = await gather(engine, points.column, engine.upload(rows));
  return onHost(engine, { ...points, column, count: rows.length });
});

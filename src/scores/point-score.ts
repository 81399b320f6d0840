import type { Engine } from '../backend/engine.ts';
import type { Shape, Work } from '../backend/workload.ts';
import { type Frame, placeRow } from '../data/frame.ts';
import { refuseAbove } from '../data/limits.ts';
import { type PointSet, pairDistance, pointSet, selectRows } from '../data/point-set.ts';
import type { Prepared } from '../data/prepare.ts';
import { inputError, isDevicePoints, type Points, readRows } from '../data/rows.ts';
import { commonOptions, defineFunction, type PointFunction, type WithCommon } from '../define/function.ts';
import type { Given, Resolved, Schema } from '../define/options.ts';
import { numberGroups, type Partition } from '../math/labels.ts';
import { indicesWhere } from '../math/order.ts';
import { type Labels, numberClasses } from './contingency.ts';

/** Points that are all in a cluster. No cluster is empty. */
export interface Clustered extends Partition {
  readonly points: PointSet;
  /** The caller's row of each point. */
  readonly rows: Uint32Array;
  /** The distance of two of the caller's rows, free of the rounding of coordinates to f32. */
  readonly preciseDistance?: (first: number, second: number) => number;
}

export interface Score<S extends Schema, Value = number> {
  (points: Points, labels: Labels, options?: Given<WithCommon<S>>): Promise<Value>;
  readonly definition: PointFunction<S, object>['definition'];
}

/** About half an hour on one core. */
const MAX_PRODUCTS = 2e13;
/** With fewer columns a pair costs no less. */
const CHEAPEST_DIMS = 8;

/** Refuses a score that measures every pair of more points than it could finish. */
export function refuseAllPairs(name: string, { count, dims }: PointSet, instead: string): void {
  refuseAbove(name, count, Math.sqrt(MAX_PRODUCTS / Math.max(dims, CHEAPEST_DIMS)), instead);
}

function withoutNoise(name: string, { points, kept, rowCount }: Prepared, labels: Labels): Clustered {
  const { classes } = numberClasses(labels, 'labels');
  if (classes.length !== rowCount) {
    throw inputError(`There are ${classes.length} labels for ${rowCount} rows; give one for each row.`);
  }
  const scored = indicesWhere(points.count, (point) => labels[kept[point]] !== -1);
  const rows = scored.map((point) => kept[point]);
  const partition = numberGroups(rows.map((row) => classes[row]));
  if (partition.clusterCount < 2) {
    const found = `the labels have ${partition.clusterCount}, not counting noise (−1)`;
    throw inputError(`${name} compares clusters, so it needs at least 2, but ${found}.`);
  }
  return { ...partition, rows, points: scored.length < points.count ? selectRows(points, scored) : points };
}

function measurePrecisely(points: Points, frame: Frame, first: number, second: number): number {
  const rows = readRows(points);
  const [from, to] = [first, second].map((row) => {
    const place = new Float64Array(frame.origin.length);
    placeRow(frame, rows, row, place);
    return place;
  });
  const ends = new Float32Array(2 * from.length);
  ends.set(to.map((value, column) => value - from[column]));
  return pairDistance(pointSet(ends, from.length, frame.metric), 0, 1);
}

/** A public score of points and their labels. Rows labelled −1 are left out. */
export function defineScore<S extends Schema, Value>(definition: {
  readonly name: string;
  readonly summary: string;
  readonly options: S;
  workload(points: Shape, options: Resolved<WithCommon<S>>): Work[];
  run(engine: Engine, clustered: Clustered, options: Resolved<WithCommon<S>>): Promise<Value> | Value;
}): Score<S, Value> {
  const { name, summary } = definition;
  async function score(points: Points, labels: Labels, given?: Given<WithCommon<S>>): Promise<Value> {
    const ofPoints = defineFunction({
      ...definition,
      async run(input, options) {
        const preciseDistance = isDevicePoints(points)
          ? undefined
          : (first: number, second: number) => measurePrecisely(points, input.frame, first, second);
        const clustered = { ...withoutNoise(name, input, labels), preciseDistance };
        return { value: await definition.run(input.engine, clustered, options) };
      },
    });
    return (await ofPoints(points, given)).value;
  }
  const options = { ...definition.options, ...commonOptions };
  return Object.assign(score, { definition: { name, summary, options } });
}

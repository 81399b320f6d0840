import { firstCopies } from '../data/copies.ts';
import { type Frame, toCallerCoordinates } from '../data/frame.ts';
import { custom, integer, isNumberList, number } from '../data/options.ts';
import { sampleRows, selectRows } from '../data/point-set.ts';
import { inputError } from '../data/rows.ts';
import { dot } from '../math/matrix.ts';
import { indicesWhere } from '../math/order.ts';
import { flipped, heightsAbove, type Plane, planeAt, unitVector } from '../math/plane.ts';
import { Random } from '../math/random.ts';
import { sum } from '../math/statistics.ts';
import { defineFunction } from '../stages/define.ts';
import { consensusPlane, estimateTolerance, refitPlane } from '../stages/plane.ts';

function isDirection(value: unknown): value is ArrayLike<number> {
  if (!isNumberList(value) || value.length !== 3) return false;
  const length = Math.hypot(...Array.from(value));
  return length > 0 && length < Infinity;
}

function toCallerPlane(frame: Frame, { normal, offset }: Plane): Plane {
  const foot = normal.map((value) => -offset * value);
  const direction = normal.map((value, axis) => value / frame.spread[axis]);
  return planeAt(toCallerCoordinates(frame, foot)[0], direction);
}

export const findPlane = defineFunction({
  name: 'findPlane',
  summary: 'The plane that has the most points near it, such as a floor or a table',
  options: {
    tolerance: number({
      above: 0,
      below: Infinity,
      help: 'The farthest that an inlier is from the plane; by default three times the noise about it',
    }),
    normal: custom({
      help: 'Takes only planes that face this way, such as [0, 0, 1] for level ones',
      expects: 'three numbers, not all zero',
      accepts: isDirection,
    }),
    maxAngle: number({
      default: 15,
      above: 0,
      max: 90,
      help: 'Degrees by which a plane may differ from "normal"',
    }),
    sampleSize: integer({ default: 20_000, min: 3, help: 'Points on which the trial planes are compared' }),
    maxIterations: integer({ default: 10_000, min: 1, help: 'The most trial planes' }),
  },
  rowFields: { inliers: 'perPoint' },
  async run({ engine, points, frame }, options) {
    if (points.dims !== 3) throw inputError(`findPlane takes three columns, x, y and z, not ${points.dims}.`);
    const { maxIterations, maxAngle } = options;
    const facing = options.normal && unitVector(Array.from(options.normal));
    const alignment = (plane: Plane): number =>
      facing ? dot(toCallerPlane(frame, plane).normal, facing) : 1;
    const allows = (plane: Plane): boolean =>
      Math.abs(alignment(plane)) >= Math.cos((maxAngle * Math.PI) / 180);
    const search = { random: new Random(options.seed), maxIterations, allows };

    // Scanners pile their missed returns on one place, which would draw every plane through it.
    const first = firstCopies(points);
    const places = indicesWhere(points.count, (row) => first[row] === row);
    const distinct = selectRows(points, places);
    const sample = sampleRows(distinct, options.sampleSize, search.random);
    const tolerance =
      options.tolerance ??
      (await engine.stage('tolerance', 0.4, () => estimateTolerance(engine, sample, search), 4));
    const rough = await engine.stage(
      'search',
      0.4,
      () => consensusPlane(engine, sample, tolerance, search),
      4,
    );
    if (!rough) {
      throw inputError(
        facing
          ? `No plane was found within ${maxAngle} degrees of "normal". Raise "maxAngle" or "maxIterations".`
          : 'No plane was found: it takes three points that are not in line.',
      );
    }
    const plane = await engine.stage('refine', 0.2, () =>
      refitPlane(distinct, refitPlane(sample, rough, tolerance, search), tolerance, search, 2),
    );

    const heights = heightsAbove(plane, points.data);
    const inliers = new Uint8Array(points.count).map((_, row) => Number(Math.abs(heights[row]) <= tolerance));
    const side = facing
      ? alignment(plane)
      : sum(heights.map((height, row) => (inliers[row] ? 0 : Math.sign(height))));
    return {
      ...toCallerPlane(frame, side < 0 ? flipped(plane) : plane),
      inliers,
      inlierCount: sum(inliers),
      tolerance,
    };
  },
});

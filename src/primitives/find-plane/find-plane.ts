import { hostSteps, meetings, sampled } from '../../backend/workload.ts';
import { type Frame, toCallerCoordinates } from '../../data/frame.ts';
import { inputError, isNumberList } from '../../data/rows.ts';
import { defineFunction } from '../../define/function.ts';
import { custom, flag, integer, number } from '../../define/options.ts';
import { dot } from '../../math/matrix.ts';
import { type Plane, planeAt, unitVector } from '../../math/plane.ts';
import { sum } from '../../math/statistics.ts';
import { findGround } from './ground.ts';
import { type Facing, largestPlane } from './largest.ts';

interface PlaneWithInliers extends Plane {
  /** 1 for each row within `tolerance` of the plane or, with `ground`, on the ground. */
  readonly inliers: Uint8Array;
  /** How many rows are inliers. */
  readonly inlierCount: number;
  /** The tolerance that was used, as given or found. */
  readonly tolerance: number;
}

const UP = [0, 0, 1];
/** Steeper than any road, and than most hillsides taken whole. */
const STEEPEST_GROUND = 30;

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

function facingOf(frame: Frame, normal: ArrayLike<number>, maxAngle: number): Facing {
  const direction = unitVector(Array.from(normal));
  return {
    up: unitVector(direction.map((value, axis) => value * frame.spread[axis])),
    maxAngle,
    alignment: (plane) => dot(toCallerPlane(frame, plane).normal, direction),
  };
}

/** @see M. Fischler and R. Bolles, "Random sample consensus", 1981 */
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
    ground: flag('Finds the plane that things stand on, and lets "inliers" follow ground that is not flat'),
    sampleSize: integer({ default: 20_000, min: 3, help: 'Points on which the trial planes are compared' }),
    maxIterations: integer({ default: 10_000, min: 1, help: 'The most trial planes' }),
  },
  rowFields: { inliers: 'perPoint' },
  workload: (points, { sampleSize }) => [
    meetings(sampled(points, sampleSize), 400, 25),
    hostSteps(points, 100),
  ],
  async run({ engine, points, frame }, options): Promise<PlaneWithInliers> {
    if (points.dims !== 3) throw inputError(`findPlane takes three columns, x, y and z, not ${points.dims}.`);
    const { normal, maxAngle, ground } = options;
    const facing = normal && facingOf(frame, normal, maxAngle);
    const plane = await (ground
      ? findGround(engine, points, { ...options, facing }, facingOf(frame, UP, STEEPEST_GROUND))
      : largestPlane(engine, points, { ...options, facing }));
    if (!plane) {
      throw inputError(
        facing
          ? `No plane was found within ${maxAngle} degrees of "normal". Raise "maxAngle" or "maxIterations".`
          : 'No plane was found: it takes three points that are not in line.',
      );
    }
    const { inliers, tolerance, isGuessed } = plane;
    if (isGuessed && !ground)
      engine.warn(
        `No thin plane stands out, so "tolerance" is only a guess: ${tolerance.toPrecision(3)}. Set it.`,
      );
    return { ...toCallerPlane(frame, plane), inliers, inlierCount: sum(inliers), tolerance };
  },
});

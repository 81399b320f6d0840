import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { dot } from '../../math/matrix.ts';
import { across, plus, times } from '../../math/vector.ts';
import { covarianceTimes } from '../../stages/divisive/axes.ts';
import { descendOnSphere, type Evaluation, type Stopping } from '../../stages/divisive/sphere-descent.ts';
import { type Search, sumsAlong, together } from '../../stages/divisive/survey.ts';
import { densityAlong, KERNEL_REACH, LEAST_SUM, leastWithin } from './projected-density.ts';

/** One leaf, in its own coordinates. */
export interface Pursuit {
  readonly group: Group;
  readonly covariance?: Float64Array;
  readonly bandwidth: number;
  readonly stopping: Stopping;
  /** The points of known class, and −1 or 1 for each. */
  readonly known: readonly { readonly point: Float64Array; readonly side: number }[];
}

export interface Stage {
  /** How far the plane may be from the mean, in standard deviations. */
  readonly alpha: number;
  /** What a known point adds to the kernel sum for each squared bandwidth that it is on the wrong side. */
  readonly penalty: number;
}

export interface DensityPlane extends Evaluation {
  readonly alpha: number;
  /** In bandwidths from the mean. */
  readonly place: number;
  /** It lies in a valley, and is not merely held at its limit. */
  readonly interior: boolean;
  readonly kernelSum: number;
}

/** The best plane at right angles to a direction: the logarithm of its kernel sum and penalty, and the gradient. */
function* evaluate(
  pursuit: Pursuit,
  direction: Float64Array,
  { alpha, penalty }: Stage,
): Search<DensityPlane> {
  const { group, covariance, bandwidth, known } = pursuit;
  const scaled = times(direction, 1 / bandwidth);
  const image = yield* covarianceTimes(group, covariance, scaled);
  const deviation = Math.sqrt(Math.max(0, dot(image, scaled)));
  const limit = alpha * deviation;
  // No point of a leaf is more than 1 from its mean.
  const density = yield* densityAlong(
    group,
    scaled,
    Math.max(limit, Math.min(1 / bandwidth, limit + KERNEL_REACH)),
  );
  const knownPlaces = known.map(({ point }) => dot(point, scaled));
  const shortfall = (index: number, at: number): number =>
    Math.max(0, known[index].side * (at - knownPlaces[index]));
  const penaltyAt = (at: number): number => {
    let squares = 0;
    for (let index = 0; index < known.length; index++) squares += shortfall(index, at) ** 2;
    return penalty * squares;
  };
  const place = leastWithin(limit, (at) => density.at(at) + penaltyAt(at));
  const interior = Math.abs(place) < limit;

  // In a wide gap every term would underflow an f32, so all are lifted by what the nearest has lost.
  const lift = density.clearance(place) ** 2 / 2;
  const { mass, weight, columns } = yield* sumsAlong(group, scaled, { kind: 'bump', at: place, lift });
  const kernelSum = mass * Math.exp(-lift);
  const total = kernelSum + penaltyAt(place) + LEAST_SUM;
  const share = -Math.exp(-lift) / total;
  let gradient = times(columns, share);
  let slope = weight * share;
  for (const [index, { point, side }] of known.entries()) {
    const push = (-2 * penalty * shortfall(index, place) * side) / total;
    if (push !== 0) gradient = plus(gradient, push, point);
    slope += push;
  }
  // A plane at its limit moves with the deviation.
  if (!interior && limit > 0)
    gradient = plus(gradient, (-slope * Math.sign(place) * alpha) / deviation, image);
  gradient = across(times(gradient, 1 / bandwidth), direction);
  return { direction, value: Math.log(total), gradient, alpha, place, interior, kernelSum };
}

/** The plane that each stage ends on, starting from where the one before it ended. */
export function* pursue(
  pursuit: Pursuit,
  start: Float64Array,
  stages: readonly Stage[],
): Search<DensityPlane[]> {
  const planes: DensityPlane[] = [];
  for (const stage of stages) {
    const from = planes.at(-1)?.direction ?? start;
    planes.push(
      yield* descendOnSphere(from, (direction) => evaluate(pursuit, direction, stage), pursuit.stopping),
    );
  }
  return planes;
}

/** The direction of least objective; the first of equals. */
export function* bestStart(
  pursuit: Pursuit,
  starts: readonly Float64Array[],
  stage: Stage,
): Search<Float64Array> {
  const planes = yield* together(starts.map((start) => evaluate(pursuit, start, stage)));
  return planes.reduce((best, plane) => (plane.value < best.value ? plane : best)).direction;
}

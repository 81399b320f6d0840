import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { range } from '../../math/statistics.ts';
import { norm, normalized, plus, times } from '../../math/vector.ts';
import { leadingAxes } from '../../stages/divisive/axes.ts';
import type { CutProposal } from '../../stages/divisive/hyperplane-tree.ts';
import { type Leaf, ownPoint } from '../../stages/divisive/leaf.ts';
import type { Stopping } from '../../stages/divisive/sphere-descent.ts';
import { type Extent, extentAlong, type Search, together } from '../../stages/divisive/survey.ts';
import { bestStart, type DensityPlane, type Pursuit, pursue } from './density-pursuit.ts';
import { densityAlong, type ProjectedDensity } from './projected-density.ts';

export interface MdhSplit {
  /** The kernel's width. */
  readonly bandwidth: number;
  /** The limit of the stage that gave the plane. */
  readonly alpha: number;
  /** The density on the plane. */
  readonly density: number;
  /** Relative to the nearest modes; 0 for a plane that lies in no valley. */
  readonly depth: number;
  /** The density of the projections, at evenly spaced signed distances from the plane. */
  readonly curve: {
    /** The signed distance of the first density. */
    readonly from: number;
    /** The signed distance of the last. */
    readonly to: number;
    /** At even steps between the two. */
    readonly densities: Float64Array;
  };
}

export interface MdhSettings extends Stopping {
  readonly bandwidth?: number;
  readonly bandwidthScale: number;
  readonly maxOffsets: readonly number[];
  readonly penalties: readonly number[];
  /** In the frame, of length 1. */
  readonly starts: readonly Float64Array[];
  /** For each point, −1, 1 or 0 for unknown. */
  readonly known?: Float64Array;
  readonly splitOrder: 'size' | 'depth';
  /** Leaves of fewer points go last. */
  readonly minClusterSize: number;
  warn(message: string): void;
}

/** Narrower kernels, as a share of the leaf's standard deviation, would need too fine a grid. */
const LEAST_BANDWIDTH = 1e-3;
const WIDEST_BANDWIDTH = 1e6;
const WIDEST_REACH = 2 ** 13;
/** A second axis with less of the first's variance is only rounding. */
const LEAST_VARIANCE = 1e-10;
const CURVE_POINTS = 128;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

interface Outcome {
  readonly plane: DensityPlane;
  readonly extent: Extent;
  readonly density: ProjectedDensity;
  readonly depth: number;
}

function* measure({ group, bandwidth }: Pursuit, plane: DensityPlane): Search<Outcome> {
  const scaled = times(plane.direction, 1 / bandwidth);
  const extent = yield* extentAlong(group, scaled);
  const reach = Math.max(
    Math.abs(plane.place),
    Math.min(Math.max(-extent.low, extent.high) + 1, WIDEST_REACH),
  );
  const density = yield* densityAlong(group, scaled, reach);
  return { plane, extent, density, depth: plane.interior ? density.relativeDepth(plane.place) : 0 };
}

/** From each start, the last plane that lay in a valley; of those, the deepest. */
function* unsupervised(
  pursuit: Pursuit,
  starts: Float64Array[],
  { maxOffsets }: MdhSettings,
): Search<Outcome> {
  const stages = maxOffsets.map((alpha) => ({ alpha, penalty: 0 }));
  function* from(start: Float64Array): Search<Outcome> {
    const planes = yield* pursue(pursuit, start, stages);
    const inValleys = planes.filter(({ interior }) => interior);
    return yield* measure(pursuit, inValleys.at(-1) ?? planes[planes.length - 1]);
  }
  const outcomes = yield* together(starts.map(from));
  return outcomes.reduce((best, outcome) => (outcome.depth > best.depth ? outcome : best));
}

/** Widens the limit under the first penalty, then raises the penalty. `unit` is a gamma of 1 as a penalty. */
function* semiSupervised(
  pursuit: Pursuit,
  axes: Float64Array[],
  { maxOffsets, penalties }: MdhSettings,
  unit: number,
): Search<Outcome> {
  const stages = [
    ...maxOffsets.map((alpha) => ({ alpha, penalty: unit * penalties[0] })),
    ...penalties
      .slice(1)
      .map((gamma) => ({ alpha: maxOffsets[maxOffsets.length - 1], penalty: unit * gamma })),
  ];
  const [lower, upper] = [-1, 1].map((wanted) => {
    const members = pursuit.known.filter(({ side }) => side === wanted);
    return members.reduce((sum, { point }) => plus(sum, 1 / members.length, point), times(axes[0], 0));
  });
  const starts = [...axes.flatMap((axis) => [axis, times(axis, -1)]), normalized(plus(upper, -1, lower))];
  const usable = starts.filter((start) => norm(start) > 0);
  const planes = yield* pursue(pursuit, yield* bestStart(pursuit, usable, stages[0]), stages);
  return yield* measure(pursuit, planes[planes.length - 1]);
}

function chooseBandwidth(leaf: Leaf, deviation: number, settings: MdhSettings): number {
  const plain = settings.bandwidth
    ? settings.bandwidth / leaf.radius
    : 0.9 * deviation * leaf.rows.length ** -0.2;
  const wanted = settings.bandwidthScale * plain;
  const least = LEAST_BANDWIDTH * deviation * Math.max(1, range(settings.maxOffsets)[1]);
  if (wanted < least)
    settings.warn('The bandwidth was raised to about a thousandth of the spread of the points.');
  return Math.min(Math.max(wanted, least), WIDEST_BANDWIDTH);
}

/** The hyperplane of least density through a leaf. */
export function* leastDensityCut(
  leaf: Leaf,
  group: Group,
  covariance: Float64Array | undefined,
  settings: MdhSettings,
): Search<CutProposal<MdhSplit>> {
  const { count } = group;
  const axes = yield* leadingAxes(group, covariance, 2);
  const [{ variance, direction: firstAxis }] = axes;
  const starts = axes
    .filter((axis) => axis.variance > LEAST_VARIANCE * variance)
    .map((axis) => axis.direction);
  starts.push(...settings.starts);
  const bandwidth = chooseBandwidth(leaf, Math.sqrt(variance), settings);
  const width = bandwidth * leaf.radius;
  const known: Pursuit['known'][number][] = [];
  settings.known?.forEach((side, row) => {
    if (side !== 0) known.push({ point: ownPoint(leaf, row), side });
  });
  const pursuit = { group, covariance, bandwidth, known, stopping: settings };
  let outcome = yield* settings.known
    ? semiSupervised(pursuit, starts, settings, count * ROOT_TWO_PI * width ** 3)
    : unsupervised(pursuit, starts, settings);
  // A plane can pass outside a few points, or graze them. One through the mean cannot.
  const margin = 1e-4 * (outcome.extent.high - outcome.extent.low) + 1e-6 / bandwidth;
  const { place } = outcome.plane;
  if (!settings.known && (place < outcome.extent.low + margin || place > outcome.extent.high - margin)) {
    const still = { ...pursuit, stopping: { maxIterations: 0, tolerance: 0 } };
    outcome = yield* unsupervised(still, [firstAxis], { ...settings, maxOffsets: [0] });
  }

  const { plane, extent, density, depth } = outcome;
  const [low, high] = [Math.max(extent.low, -density.reach), Math.min(extent.high, density.reach)];
  const mass = count * width * ROOT_TWO_PI;
  const densities = Float64Array.from(
    { length: CURVE_POINTS },
    (_, step) => density.at(low + ((high - low) * step) / (CURVE_POINTS - 1)) / mass,
  );
  const curve = { from: (low - plane.place) * width, to: (high - plane.place) * width, densities };
  return {
    direction: plane.direction,
    at: plane.place * bandwidth,
    tier: count < settings.minClusterSize ? -1 : Number(depth > 0),
    priority: settings.splitOrder === 'depth' && depth > 0 ? depth : count,
    details: { bandwidth: width, alpha: plane.alpha, density: plane.kernelSum / mass, depth, curve },
  };
}

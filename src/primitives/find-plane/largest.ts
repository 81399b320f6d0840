import type { Engine } from '../../backend/engine.ts';
import { firstCopies } from '../../data/copies.ts';
import { type PointSet, sampleRows, selectRows } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import { flipped, heightsAbove, type Plane } from '../../math/plane.ts';
import { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import { consensusPlane, estimateTolerance, refitPlane } from './consensus.ts';

/** A direction, and how far from it a plane may face. */
export interface Facing {
  /** The direction, in the frame of the points. */
  readonly up: number[];
  readonly maxAngle: number;
  /** The cosine of the plane's angle to it. */
  alignment(plane: Plane): number;
}

export interface PlaneOptions {
  readonly tolerance?: number;
  readonly facing?: Facing;
  readonly sampleSize: number;
  readonly maxIterations: number;
  readonly seed: number;
}

export interface Slab extends Plane {
  readonly tolerance: number;
  /** Whether no thin plane stood out, so that `tolerance` could not be estimated. */
  readonly isGuessed: boolean;
  readonly inliers: Uint8Array;
}

export function faces({ alignment, maxAngle }: Facing, plane: Plane): boolean {
  return Math.abs(alignment(plane)) >= Math.cos((maxAngle * Math.PI) / 180);
}

/** The plane with the most points near it. It is turned to `facing`, or else to the side with more points. */
export async function largestPlane(
  engine: Engine,
  points: PointSet,
  options: PlaneOptions,
): Promise<Slab | undefined> {
  const { facing, maxIterations } = options;
  const allows = (plane: Plane): boolean => !facing || faces(facing, plane);
  const search = { random: new Random(options.seed), maxIterations, allows };

  // Scanners pile their missed returns on one place, which would draw every plane through it.
  const first = firstCopies(points);
  const places = indicesWhere(points.count, (row) => first[row] === row);
  const distinct = selectRows(points, places);
  const sample = sampleRows(distinct, options.sampleSize, search.random);
  const { tolerance, isGuessed } =
    options.tolerance === undefined
      ? await engine.stage('tolerance', 0.4, () => estimateTolerance(engine, sample, search), 4)
      : { tolerance: options.tolerance, isGuessed: false };
  const rough = await engine.stage('search', 0.4, () => consensusPlane(engine, sample, tolerance, search), 4);
  if (!rough) return undefined;
  const plane = await engine.stage('refine', 0.2, () =>
    refitPlane(distinct, refitPlane(sample, rough, tolerance, search), tolerance, search, 2),
  );

  const heights = heightsAbove(plane, points.data);
  const inliers = new Uint8Array(points.count).map((_, row) => Number(Math.abs(heights[row]) <= tolerance));
  const side = facing
    ? facing.alignment(plane)
    : sum(heights.map((height, row) => (inliers[row] ? 0 : Math.sign(height))));
  return { ...(side < 0 ? flipped(plane) : plane), tolerance, isGuessed, inliers };
}

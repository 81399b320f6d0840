import type { Engine } from '../../backend/engine.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import { heightsAbove } from '../../math/plane.ts';
import { sum } from '../../math/statistics.ts';
import { followGround, lowestRows } from './ground-surface.ts';
import { type Facing, faces, largestPlane, type PlaneOptions, type Slab } from './largest.ts';

/** A level plane that holds less of the scan's underside is only a slice through things. */
const LEAST_SHARE = 0.1;

/** A level plane that things stand on; if there is none, as when z is a camera's depth, the largest plane. */
async function groundPlane(
  engine: Engine,
  points: PointSet,
  options: PlaneOptions,
  likelyUp: Facing,
): Promise<Slab | undefined> {
  const facing = options.facing ?? likelyUp;
  const largest = await engine.stage('plane', 0.4, () => largestPlane(engine, points, options));
  if (!largest) return undefined;
  const underside = selectRows(points, lowestRows(points, facing.up));
  const level = await engine.stage('underside', 0.3, () =>
    largestPlane(engine, underside, { ...options, facing }),
  );
  if (!level || sum(level.inliers) < LEAST_SHARE * underside.count) return largest;
  const heights = heightsAbove(level, points.data);
  const rowsOn = (side: number): Uint32Array =>
    indicesWhere(points.count, (row) => Math.sign(Math.trunc(heights[row] / level.tolerance)) === side);
  const [below, within, above] = [-1, 0, 1].map(rowsOn);
  // Hilly ground lies on both sides of its plane; a wall behind a scene has nearly all on one.
  const isBackdrop = below.length > 2 * above.length;
  const slicesLargest =
    !faces(facing, largest) && 2 * within.filter((row) => largest.inliers[row]).length > within.length;
  return isBackdrop || slicesLargest ? largest : level;
}

/** The plane that the ground lies along, with the ground for its inliers. `likelyUp` is tried if no way is given. */
export async function findGround(
  engine: Engine,
  points: PointSet,
  options: PlaneOptions,
  likelyUp: Facing,
): Promise<Slab | undefined> {
  const plane = await groundPlane(engine, points, options, likelyUp);
  return (
    plane && {
      ...plane,
      inliers: await engine.stage('surface', 0.3, () => followGround(engine, points, plane)),
    }
  );
}

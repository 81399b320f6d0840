import type { AnyMethod } from '../catalog.ts';
import { finiteRows, type Preparation } from '../data/prepare.ts';
import { restoreRows } from '../data/restore.ts';
import { inputError, type Rows, readRows } from '../data/rows.ts';
import { type ClusterResult, findPlane, MassifError } from '../index.ts';
import { indicesWhere } from '../math/order.ts';
import { heightsAbove, type Plane } from '../math/plane.ts';
import { followGround, lowestRows, type Running } from './ground-surface.ts';

const UP = [0, 0, 1];
/** Steeper than any road, and than most hillsides taken whole. */
const STEEPEST_GROUND = 30;
/** A level plane that holds less of the scan's underside is only a slice through things. */
const LEAST_SHARE = 0.1;

function pickRows({ data, dims }: Rows, rows: Uint32Array): Rows {
  const picked = new Float64Array(rows.length * dims);
  for (let i = 0; i < rows.length; i++)
    for (let column = 0; column < dims; column++) picked[i * dims + column] = data[rows[i] * dims + column];
  return { data: picked, dims, count: rows.length };
}

function unlessNoPlane(error: unknown): undefined {
  if (!(error instanceof MassifError && error.code === 'INVALID_INPUT')) throw error;
}

/** A level plane that things stand on; if there is none, as when z is a camera's depth, the largest plane. */
async function groundPlane(points: Rows, running: Running): Promise<Plane & { tolerance: number }> {
  const largest = await findPlane(points, running);
  const underside = pickRows(points, lowestRows(points, UP));
  const level = await findPlane(underside, { ...running, normal: UP, maxAngle: STEEPEST_GROUND }).catch(
    unlessNoPlane,
  );
  if (!level || level.inlierCount < LEAST_SHARE * underside.count) return largest;
  const heights = heightsAbove(level, points.data);
  const rowsOn = (side: number): Uint32Array =>
    indicesWhere(points.count, (row) => Math.sign(Math.trunc(heights[row] / level.tolerance)) === side);
  const [below, within, above] = [-1, 0, 1].map(rowsOn);
  // Hilly ground lies on both sides of its plane; a wall behind a scene has nearly all on one.
  const isBackdrop = below.length > 2 * above.length;
  const isSteep = Math.abs(largest.normal[2]) < Math.cos((STEEPEST_GROUND * Math.PI) / 180);
  const slicesLargest = isSteep && 2 * within.filter((row) => largest.inliers[row]).length > within.length;
  return isBackdrop || slicesLargest ? largest : level;
}

/** The rows that are not ground. Those that are not finite stay, for the method to skip and report. */
async function rowsOffGround(
  points: Rows,
  { invalid, backend, context, seed }: Running & Preparation,
): Promise<Uint32Array> {
  const running = { backend, context, seed };
  if (points.dims !== 3) {
    throw inputError(
      `--remove-ground needs three columns, not ${points.dims}. Name x, y and z with --columns.`,
    );
  }
  const finite = finiteRows(points, invalid);
  const scan = pickRows(points, finite);
  const ground = await followGround(scan, await groundPlane(scan, running), running);
  if (!ground.includes(0))
    throw inputError('Every point is ground, so --remove-ground leaves none to cluster.');
  const removed = new Uint8Array(points.count);
  for (let i = 0; i < finite.length; i++) removed[finite[i]] = ground[i];
  return indicesWhere(points.count, (row) => !removed[row]);
}

/** The method, run on what stands on the ground. It takes no chunks, since the ground needs all points. */
export function withoutGround(method: AnyMethod): AnyMethod {
  const run: (...given: Parameters<AnyMethod>) => Promise<ClusterResult> = async (input, options = {}) => {
    const points = readRows(input);
    const kept = await rowsOffGround(points, options);
    const result = await method(pickRows(points, kept), options);
    const restored = restoreRows(result, { labels: 'perPoint' }, { kept, rowCount: points.count });
    return { ...restored, groundCount: points.count - kept.length };
  };
  return Object.assign(run, { definition: { ...method.definition, streams: undefined } });
}

/** For the report: nothing, unless the ground was removed. */
export function groundOf({ groundCount }: ClusterResult & { groundCount?: number }): {
  groundCount?: number;
} {
  return groundCount === undefined ? {} : { groundCount };
}

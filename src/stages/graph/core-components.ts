import type { Engine } from '../../backend/engine.ts';
import { gridComponents } from '../../backend/passes/grid-components/grid-components.ts';
import { kernelSum } from '../../backend/passes/kernel-sum.ts';
import { radiusComponents } from '../../backend/passes/radius-components.ts';
import type { PointSet } from '../../data/point-set.ts';
import type { MemberPartition } from '../../math/labels.ts';

export interface Neighborhood {
  readonly radius: number;
  readonly minPoints: number;
}

/** Ten weights of 0.1 must reach 1, in whatever order their f32 values are added. */
const WEIGHT_ROUNDING = 2 ** -20;

/** 1 for each point that has `minPoints` points, or that much weight, within the radius. */
async function findCore(
  engine: Engine,
  points: PointSet,
  { radius, minPoints }: Neighborhood,
  weights?: Float64Array,
): Promise<Uint8Array> {
  const core = new Uint8Array(points.count);
  if (!weights && minPoints === 1) return core.fill(1);
  const needed = weights ? minPoints - Math.min(0.5, minPoints * WEIGHT_ROUNDING) : minPoints;
  const enough = weights ? minPoints : minPoints - 1;
  const others = await kernelSum(engine, points, { kernel: 'within', radius, weights, enough });
  for (let row = 0; row < core.length; row++)
    core[row] = Number(others[row] + (weights?.[row] ?? 1) >= needed);
  return core;
}

/** The most passes that `coreComponents` makes. */
export const CORE_PASSES = 3;

/** DBSCAN: the `radiusComponents` whose members are the core points. */
export async function coreComponents(
  engine: Engine,
  points: PointSet,
  neighborhood: Neighborhood,
  weights?: Float64Array,
): Promise<MemberPartition> {
  const { radius, minPoints } = neighborhood;
  // The grid counts points, but sums no weights.
  const weighed = weights && (await findCore(engine, points, neighborhood, weights));
  const onGrid = await gridComponents(engine, points, { radius, members: weighed ?? minPoints });
  if (onGrid) return onGrid;
  const members = weighed ?? (await findCore(engine, points, neighborhood));
  if (!members.includes(1))
    return { labels: new Int32Array(points.count).fill(-1), clusterCount: 0, members };
  return { ...(await radiusComponents(engine, points, { radius, members })), members };
}

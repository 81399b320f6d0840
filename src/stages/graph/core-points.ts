import type { Engine } from '../../backend/engine.ts';
import { kernelSum } from '../../backend/passes/kernel-sum.ts';
import type { PointSet } from '../../data/point-set.ts';

export interface Neighborhood {
  readonly radius: number;
  readonly minPoints: number;
}

/** Ten weights of 0.1 must reach 1, in whatever order their f32 values are added. */
const WEIGHT_ROUNDING = 2 ** -20;

/** 1 for each point that has `minPoints` points, or that much weight, within the radius. */
export async function findCore(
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

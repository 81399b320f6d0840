import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { pointSet } from '../../../data/point-set.ts';
import { Random } from '../../../math/random.ts';
import { range } from '../../../math/statistics.ts';
import { findDips } from './density-dips.ts';

/** Uniform points in a cube, and how their dips are measured. */
export interface NullModel {
  readonly pointCount: number;
  readonly dims: number;
  readonly neighbors: number;
  readonly simulations: number;
  readonly seed: number;
}

/** The deepest finite dip of each simulation, ascending. */
export async function simulateDips(engine: Engine, model: NullModel): Promise<Float64Array> {
  const { pointCount, dims, neighbors, simulations, seed } = model;
  const deepest = new Float64Array(simulations);
  for (let run = 0; run < simulations; run++) {
    const random = new Random(seed, pointCount, dims, run);
    const cube = pointSet(
      new Float32Array(pointCount * dims).map(() => random.uniform()),
      dims,
    );
    const { depth } = await engine.stage('simulation', 1 / simulations, async () => {
      const lists = await findNeighbors(engine, cube, Math.min(neighbors, pointCount - 1));
      return findDips(engine, lists, pointCount);
    });
    deepest[run] = Math.max(0, range(depth.filter(Number.isFinite))[1]);
  }
  return deepest.sort();
}

/** The depth that a share `significance` of the simulations exceed. */
export function criticalDepth(deepest: Float64Array, significance: number): number {
  const place = (1 - significance) * (deepest.length - 1);
  const below = Math.floor(place);
  return deepest[below] + (place - below) * (deepest[Math.ceil(place)] - deepest[below]);
}

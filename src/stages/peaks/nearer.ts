import type { Engine } from '../../backend/engine.ts';
import { kernelSum } from '../../backend/passes/kernel-sum.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import type { PointSet } from '../../data/point-set.ts';
import { indicesWhere } from '../../math/order.ts';
import { type Links, type PeakForest, peakForest } from './peak-forest.ts';

export interface CountedForest extends PeakForest {
  /** How many other points are strictly nearer to each point than its parent; 0 for the root. */
  readonly nearer: Uint32Array;
}

/** Enough for all but a few points in a hundred to find their parent among them. */
const LISTED_NEIGHBORS = 16;

async function countNearer(
  engine: Engine,
  points: PointSet,
  { parent, delta }: Links,
  { count, distances }: Neighbors,
): Promise<Uint32Array> {
  const nearer = new Uint32Array(points.count);
  for (let row = 0; row < points.count; row++) {
    if (parent[row] < 0) continue;
    while (nearer[row] < count && distances[row * count + nearer[row]] < delta[row]) nearer[row]++;
  }
  const queries = indicesWhere(points.count, (row) => parent[row] >= 0 && nearer[row] === count);
  const counts = await kernelSum(engine, points, { kernel: 'closer', radius: delta, queries });
  for (const row of queries) nearer[row] = counts[row];
  return nearer;
}

/** The peak forest, with each link also measured by the points that it passes over. */
export function countedForest(
  engine: Engine,
  points: PointSet,
  density: Float32Array | Float64Array,
  share: number,
): Promise<CountedForest> {
  const link = async (): Promise<CountedForest> => {
    const neighbors = await findNeighbors(engine, points, Math.min(LISTED_NEIGHBORS, points.count - 1));
    const forest = await peakForest(engine, points, density, { neighbors });
    return { ...forest, nearer: await countNearer(engine, points, forest, neighbors) };
  };
  return engine.stage('parents', share, link, 3);
}

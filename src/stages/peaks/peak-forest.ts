import { readColumns } from '../../backend/columns/read.ts';
import { uploadFloats } from '../../backend/columns/sort.ts';
import { tidied } from '../../backend/engine.ts';
import { type Neighbors, uploadLists } from '../../backend/passes/neighbors/lists.ts';
import { linkToDenser } from '../../backend/passes/peak-forest.ts';
import { GEOMETRIES, suitsTree } from '../../data/metric.ts';
import { type PointSet, pairKey } from '../../data/point-set.ts';

export interface Links {
  /** For each point, the row of its nearest denser point, or −1. */
  readonly parent: Int32Array;
  /** Each point's distance to its parent. */
  readonly delta: Float32Array;
}

export interface PeakForest extends Links {
  /** Rows from the densest down, equal densities by row. "Denser" means earlier here, so there is one root. */
  readonly order: Uint32Array;
  readonly rank: Uint32Array;
}

/** Links each point to the first neighbour of lower rank. A local peak has none, and gets −1 and 0. */
export function linkWithinNeighbors({ count, indices, distances }: Neighbors, rank: Uint32Array): Links {
  const parent = new Int32Array(rank.length).fill(-1);
  const delta = new Float32Array(rank.length);
  for (let row = 0; row < rank.length; row++) {
    for (let i = row * count; i < (row + 1) * count; i++) {
      if (rank[indices[i]] < rank[row]) {
        parent[row] = indices[i];
        delta[row] = distances[i];
        break;
      }
    }
  }
  return { parent, delta };
}

function farthestDistance(points: PointSet, from: number): number {
  let farthest = 0;
  for (let row = 0; row < points.count; row++) farthest = Math.max(farthest, pairKey(points, from, row));
  return GEOMETRIES[points.metric].toDistance(farthest);
}

export interface ForestOptions {
  /** With these, only the local peaks search further. */
  readonly neighbors?: Neighbors;
  /** The root's delta: its distance to the farthest point (the default), or the largest other delta. */
  readonly rootDelta?: 'farthest' | 'largestOther';
}

/** Links every point to its nearest denser point. */
export const peakForest = tidied(
  async (
    engine,
    points: PointSet,
    density: Float32Array | Float64Array,
    { neighbors, rootDelta }: ForestOptions = {},
  ): Promise<PeakForest> => {
    const lists = neighbors && (await uploadLists(engine, neighbors, points.count));
    const [reachesFarthest, isMetric] = [rootDelta !== 'largestOther', suitsTree(points.metric)];
    const columns = await linkToDenser(
      engine,
      points,
      uploadFloats(engine, density),
      lists,
      reachesFarthest && isMetric,
    );
    const forest = await readColumns(engine, { ...columns });
    const [root] = forest.order;
    // Steps know the metrics, but not the pair functions of single methods.
    if (reachesFarthest && !isMetric)
      forest.delta[root] = Math.max(forest.delta[root], farthestDistance(points, root));
    return forest;
  },
);

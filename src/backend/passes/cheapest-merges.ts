import wgsl from '../../../shaders/cheapest-merges.wgsl?raw';
import wasm from '../../../wasm/cheapest-merges.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import type { Engine } from '../engine.ts';
import type { Neighbors } from './neighbors/lists.ts';
import { searchForPairs } from './neighbors/neighbors.ts';

const PARTNERS = 4;

/**
 * For each Euclidean centroid, the few others that are cheapest to merge with by Ward's linkage, and
 * the heights of those merges. Weights are counts of points. Ties go to the lowest row.
 */
export function cheapestMerges(
  engine: Engine,
  centroids: PointSet,
  weights: ArrayLike<number>,
): Promise<Neighbors> {
  const inverses = new Float32Array(centroids.count).map((_, row) => 0.5 / weights[row]);
  return searchForPairs(engine, PARTNERS, {
    keep: { label: 'cheapestMerges', wgsl, wasm, settings: { unused: 0 }, constants: { PARTNERS } },
    references: centroids,
    given: [inverses],
    tags: [inverses],
    summaries: [['greatest', inverses]],
  });
}

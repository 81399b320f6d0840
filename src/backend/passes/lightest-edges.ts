import wgsl from '../../../shaders/lightest-edges.wgsl?raw';
import wasm from '../../../wasm/lightest-edges.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { LARGEST_FLOAT } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import type { Neighbors } from './neighbors/lists.ts';
import { searchForPairs } from './neighbors/neighbors.ts';

/** All but `queries` have an entry for each point. */
export interface EdgeSearch {
  readonly components: Int32Array;
  /** No edge of a point is lighter than its core distance. */
  readonly coreDistances: Float32Array;
  /** A point looks no farther than this. */
  readonly limits: Float32Array;
  readonly queries: Uint32Array;
}

/** Each query's lightest edge to another component, by mutual reachability. Ties go to the lowest row. */
export function lightestEdges(
  engine: Engine,
  points: PointSet,
  { components, coreDistances, limits, queries }: EdgeSearch,
): Promise<Neighbors> {
  const keys = new Keys(points);
  const cores = new Float32Array(points.count);
  const limitKeys = new Float32Array(points.count);
  // A core key must stay below the key of a pair that does not count.
  for (let row = 0; row < cores.length; row++)
    cores[row] = Math.min(keys.toKey(coreDistances[row]), LARGEST_FLOAT / 2);
  for (const row of queries) limitKeys[row] = keys.toKey(limits[row]);
  return searchForPairs(engine, 1, {
    keep: { label: 'lightestEdges', wgsl, wasm, settings: { unused: 0 } },
    references: points,
    queries,
    given: [components, cores, limitKeys],
    tags: [components, cores],
    summaries: [
      ['least', components],
      ['greatest', components],
      ['least', cores],
    ],
  });
}

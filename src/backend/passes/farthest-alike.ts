import wgsl from '../../../shaders/farthest-alike.wgsl?raw';
import wasm from '../../../wasm/farthest-alike.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { floatToBits } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { otherSet, type Queries } from '../search/by-rows.ts';
import type { Neighbors } from './neighbors/lists.ts';
import { searchForPairs } from './neighbors/neighbors.ts';

export interface Likeness {
  /** One for each reference. */
  readonly labels: Int32Array;
  readonly queries?: Queries;
  /** One for each query's row, where they are not `labels`. */
  readonly queryLabels?: Int32Array;
  /** Nearer references do not count. A good bound lets the tree skip nearly everything. */
  readonly atLeast?: number;
}

/**
 * Each query's farthest reference among those with its label; −1 and Infinity where there is none.
 * Ties go to the lowest row.
 */
export function farthestAlike(
  engine: Engine,
  references: PointSet,
  { labels, queries, queryLabels = labels, atLeast = 0 }: Likeness,
): Promise<Neighbors> {
  const leastKey = floatToBits(new Keys(references, otherSet(queries)).limit(atLeast, false));
  return searchForPairs(engine, 1, {
    keep: { label: 'farthestAlike', wgsl, wasm, settings: { leastKey } },
    references,
    queries,
    given: [queryLabels],
    tags: [labels],
    summaries: [
      ['least', labels],
      ['greatest', labels],
    ],
  });
}

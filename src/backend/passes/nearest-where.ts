import wgsl from '../../../shaders/nearest-where.wgsl?raw';
import wasm from '../../../wasm/nearest-where.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import type { Engine } from '../engine.ts';
import type { Queries } from '../search/by-rows.ts';
import type { PerPoint, Search } from '../search/plan.ts';
import type { Neighbors } from './neighbors/lists.ts';
import { searchForPairs } from './neighbors/neighbors.ts';

export interface Condition {
  /** How a reference's tag must compare with the query's. Tags compare as unsigned words. */
  readonly wanted: 'lower' | 'different';
  /** One for each reference: a rank, a label or a mask. */
  readonly tags: Uint32Array | Int32Array;
  readonly queries?: Queries;
  /** One for each query's row, where they are not `tags`. */
  readonly queryTags?: Uint32Array | Int32Array;
}

/** The search, whose state is a pair. */
export function seeking(wanted: Condition['wanted'], tags: PerPoint, queryTags = tags): Search {
  return {
    keep: { label: 'nearestWhere', wgsl, wasm, settings: { wantsHigherToo: wanted === 'different' } },
    given: [queryTags],
    tags: [tags],
    summaries: [
      ['least', tags],
      ['greatest', tags],
    ],
    stateWords: 2,
  };
}

/** Each query's nearest reference among those that meet the condition. Ties go to the lowest row. */
export function nearestWhere(
  engine: Engine,
  references: PointSet,
  { wanted, tags, queries, queryTags }: Condition,
): Promise<Neighbors> {
  return searchForPairs(engine, 1, { ...seeking(wanted, tags, queryTags), references, queries });
}

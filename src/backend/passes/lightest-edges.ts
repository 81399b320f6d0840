import wgsl from '../../../shaders/lightest-edges.wgsl?raw';
import wasm from '../../../wasm/lightest-edges.ts?wasm';
import type { PerPoint, Search } from '../search/plan.ts';

/**
 * The search for each query's lightest edge to another component, by mutual reachability: no edge of a point
 * is lighter than its core key. It looks no farther than its limit, a key too. Ties go to the lowest row.
 */
export function lightestEdges(components: PerPoint, cores: PerPoint, limits: PerPoint): Search {
  return {
    keep: { label: 'lightestEdges', wgsl, wasm, settings: { unused: 0 } },
    given: [components, cores, limits],
    tags: [components, cores],
    summaries: [
      ['least', components],
      ['greatest', components],
      ['least', cores],
    ],
    stateWords: 2,
  };
}

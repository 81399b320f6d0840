import wgsl from '../../../shaders/highest-across.wgsl?raw';
import wasm from '../../../wasm/highest-across.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { asWords, bitsToFloat } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { searchByRows } from '../search/by-rows.ts';
import type { PerPoint, Search } from '../search/plan.ts';

/** The search. Its values are the bits of floats plus one, which frees zero to mean "none". */
export function lookingAcross(keys: Keys, radius: number, labels: PerPoint, raised: PerPoint): Search {
  return {
    keep: {
      label: 'highestAcross',
      wgsl,
      wasm,
      settings: { limit: keys.limit(radius, true) },
      sharesWalks: true,
    },
    given: [labels],
    tags: [labels, raised],
    summaries: [
      ['least', labels],
      ['greatest', labels],
      ['greatest', raised],
    ],
    stateWords: 1,
  };
}

/**
 * For each point, the highest of `values` (none negative) among the points that have another label
 * and are at most `radius` away; −1 where there is no such point.
 */
export async function highestAcross(
  engine: Engine,
  points: PointSet,
  labels: Int32Array,
  values: Float32Array,
  radius: number,
): Promise<Float32Array> {
  const raised = asWords(values).map((bits) => bits + 1);
  const highest = new Float32Array(points.count);
  await searchByRows(engine, {
    ...lookingAcross(new Keys(points), radius, labels, raised),
    references: points,
    collect(states, rows) {
      for (let i = 0; i < rows.length; i++)
        highest[rows[i]] = states[i] === 0 ? -1 : bitsToFloat(states[i] - 1);
    },
  });
  return highest;
}

import wgsl from '../../../shaders/highest-across.wgsl?raw';
import wasm from '../../../wasm/highest-across.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { asWords, bitsToFloat } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { searchForWord } from '../search/search.ts';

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
  // Their bits order as they do; adding one frees zero to mean "none".
  const raised = asWords(values).map((bits) => bits + 1);
  const limit = new Keys(points).limit(radius, true);
  const highest = await searchForWord(engine, {
    keep: { label: 'highestAcross', wgsl, wasm, settings: { limit }, sharesWalks: true },
    references: points,
    given: [labels],
    tags: [labels, raised],
    summaries: [
      ['least', labels],
      ['greatest', labels],
      ['greatest', raised],
    ],
  });
  return Float32Array.from(highest, (word) => (word === 0 ? -1 : bitsToFloat(word - 1)));
}

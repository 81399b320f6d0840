import wgsl from '../../../shaders/all-distances.wgsl?raw';
import wasm from '../../../wasm/all-distances.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import { asFloats } from '../../math/float.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { searchByRows } from '../search/by-rows.ts';
import { BLOCK, blockCount } from '../tree/layout.ts';

/** The matrix of distances, a row for each query and a column for each reference. */
export async function allDistances(
  engine: Engine,
  queries: PointSet,
  references: PointSet,
): Promise<Float32Array> {
  const keys = new Keys(references, queries);
  const { count } = references;
  const stateWords = blockCount(count) * BLOCK;
  const distances = new Float32Array(queries.count * count);
  await searchByRows(engine, {
    keep: { label: 'allDistances', wgsl, wasm, settings: { unused: 0 }, denseOnly: true },
    references,
    queries,
    stateWords,
    collect(states, rows) {
      const floats = asFloats(states);
      for (let i = 0; i < rows.length; i++) {
        for (let j = 0; j < count; j++)
          distances[rows[i] * count + j] = keys.toDistance(floats[i * stateWords + j]);
      }
    },
  });
  return distances;
}

import wgsl from '../../../shaders/cone-sum.wgsl?raw';
import wasm from '../../../wasm/cone-sum.ts?wasm';
import type { PointSet } from '../../data/point-set.ts';
import type { Engine } from '../engine.ts';
import { Keys } from '../keys.ts';
import { searchByRows } from '../search/by-rows.ts';

const STEPS = 2 ** 20;

/**
 * Σ max(0, 1 − distance / radius) over the other points, each term rounded to 2⁻²⁰. Unlike `kernelSum`
 * it adds integers, so points with the same distances, in whatever order, tie exactly.
 */
export async function coneSum(
  engine: Engine,
  points: PointSet,
  radius: number,
  queries?: Uint32Array,
): Promise<Float64Array> {
  const sums = new Float64Array(points.count);
  await searchByRows(engine, {
    keep: {
      label: 'coneSum',
      wgsl,
      wasm,
      settings: { radius: new Keys(points).divisor(radius) },
      sharesWalks: true,
    },
    references: points,
    queries,
    stateWords: 2,
    collect(states, rows) {
      for (let i = 0; i < rows.length; i++) sums[rows[i]] = states[2 * i] + states[2 * i + 1] / STEPS;
    },
  });
  return sums;
}

import { describe, expect, it } from 'vitest';
import { logAmplitudes } from '../../src/backend/passes/log-amplitudes.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { encodePoints } from '../../src/methods/peaks/tensor-peaks/fit-state.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';
import { uniform } from '../support/points.ts';
import { amplitudeOf } from '../support/product-state.ts';
import { assertBetween } from '../support/scenes.ts';

const COUNT = 150;

function evaluate(variant, state, data) {
  const encoded = encodePoints(pointSet(data, state.length), new Float64Array(state.length));
  return onEngine(variant, (engine) => logAmplitudes(engine, state, encoded));
}

describe.each(VARIANTS)('$name', (variant) => {
  it.each([[[1, 1]], [[1, 2, 3, 5, 2, 1]], [[1, 32, 32, 1]]])('multiplies out bonds %j', async (bonds) => {
    const random = new Random(1);
    const state = bonds.slice(1).map((right, at) => {
      const left = bonds[at];
      return {
        left,
        right,
        entries: new Float64Array(2 * left * right).map(() => random.normal() / Math.sqrt(left)),
      };
    });
    const { data, dims } = uniform(COUNT, state.length);
    const logs = await evaluate(variant, state, data);
    expect(logs).toHaveLength(COUNT);
    logs.forEach((log, row) => {
      const truth = Math.abs(amplitudeOf(state, data.subarray(row * dims, (row + 1) * dims)));
      assertBetween(Math.exp(log), truth - 1e-5, truth + 1e-5, `row ${row}`);
    });
  });

  it('neither underflows in a long chain nor gives an infinity for an amplitude of zero', async () => {
    const site = (...entries) => ({ left: 1, right: 1, entries: Float64Array.from(entries) });
    const [long] = await evaluate(variant, new Array(400).fill(site(0.1, 0)), new Float32Array(400));
    expect(long).toBeCloseTo(400 * Math.log(0.1), 3);
    const [zero] = await evaluate(variant, [site(0, 1), site(1, 0)], new Float32Array(2));
    assertBetween(zero, -1000, -60, 'the logarithm');
  });
});

import { describe, expect, it } from 'vitest';
import { cut, predict, tensorPeaks } from '../../../src/index.ts';
import { mean, sum } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';
import { amplitudeOf } from '../../support/product-state.ts';

const CORNERS = Array.from({ length: 16 }, (_, corner) =>
  [...corner.toString(2).padStart(4, '0')].map(Number),
);
const TWO_CORNERS = Array.from({ length: 40 }, (_, row) => CORNERS[row % 2 ? 15 : 0]);

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (rows, options) => tensorPeaks(rows, { backend, ...options });

  it('keeps piles of copies apart without k, and warns when k is above their number', async () => {
    expect((await fit(TWO_CORNERS)).clusterCount).toBe(2);
    expect((await fit(new Array(100).fill([0, 0]))).clusterCount).toBe(1);
    const { labels, warnings } = await fit(line(1, 1, 1, 5, 5), { k: 3 });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(warnings.join()).toContain('only 2 distinct');
  });

  it('labels new points, also beyond the fitted range', async () => {
    const { model, labels } = await fit(line(0, 1, 2, 10, 11, 12), { k: 2 });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
    const predicted = await predict(model, line(1.5, -3, 14, 60, -50), { backend });
    expect(Array.from(predicted.labels)).toEqual([labels[0], labels[0], labels[3], labels[3], labels[0]]);
  });

  it('spends no cluster on a stray point, though its tree can', async () => {
    const { rows, truth } = blobs({
      centers: [
        [0, 0],
        [12, 0],
      ],
      count: 80,
    });
    const { labels, tree } = await fit([...rows, [0, 40]], { k: 2 });
    expect(groups(labels.subarray(0, 80))).toEqual(groups(truth));
    expect(groups(cut(tree, { k: 3 }).labels)).toEqual([...groups(truth), [80]]);
  });
});

describe('training', () => {
  const fit = (rows, options) => tensorPeaks(rows, { backend: 'cpu', entropy: true, ...options });

  it('gives a state of norm 1 whose amplitudes are those reported', async () => {
    const rows = [...TWO_CORNERS, [0.2, 0.9, 0.4, 0.5], [0.7, 0.1, 0.3, 1]];
    const { state, logFidelity, loss } = await fit(rows, { bond: 3 });
    expect(state.map(({ right }) => right)).toEqual([2, 3, 2, 1]);
    expect(sum(CORNERS.map((corner) => amplitudeOf(state, corner) ** 2))).toBeCloseTo(1, 10);
    const logs = rows.map((row) => Math.log(Math.abs(amplitudeOf(state, row))));
    for (const [row, log] of logs.entries()) expect(logFidelity[row]).toBeCloseTo(log, 6);
    expect(loss).toBeCloseTo(-2 * mean(logs), 6);
  });

  it('learns the entangled state of two opposite corners, which a bond of 1 cannot hold', async () => {
    const entangled = await fit(TWO_CORNERS, { tolerance: 1e-9 });
    expect(entangled.loss).toBeCloseTo(Math.LN2, 4);
    expect(entangled.entropy).toBeCloseTo(Math.LN2, 3);
    const plain = await fit(TWO_CORNERS, { bond: 1 });
    expect(plain.loss).toBeCloseTo(4 * Math.LN2, 4);
    expect(plain.entropy).toBeCloseTo(0, 10);
  });

  it('comes near the same loss from a sample', async () => {
    const { rows } = blobs({
      centers: [
        [0, 0, 0],
        [9, 9, 0],
      ],
      count: 400,
    });
    const [whole, sampled] = [await fit(rows), await fit(rows, { sampleSize: 150 })];
    expect(sampled.loss).not.toBe(whole.loss);
    expect(sampled.loss).toBeCloseTo(whole.loss, 1);
  });
});

it('refuses a size that it cannot finish', async () => {
  await expect(tensorPeaks({ data: new Float32Array(600_000), dims: 1 })).rejects.toMatchObject({
    code: 'TOO_LARGE',
    message: expect.stringContaining('densityPeaks'),
  });
});

import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { adjustedRandIndex, predict, qmcPeaks } from '../../../src/index.ts';
import { dot, rowsOf } from '../../../src/math/matrix.ts';
import { Random } from '../../../src/math/random.ts';
import { errorGradient, layersOf } from '../../../src/methods/peaks/qmc-peaks/auto-encoder.ts';
import { neighborShares } from '../../../src/methods/peaks/qmc-peaks/tsne.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const REDUCTIONS = ['pca', 'ae', 'tsne'];
const CENTERS = [
  [40, 0, 0, 9],
  [0, 40, 0, -9],
  [0, 0, 40, 30],
];
const { rows, truth } = blobs({ centers: CENTERS, count: 300 });
const flat = (...values) => values.map((value) => [value, 7]);

describe.each(BACKENDS)('qmcPeaks on %s', (backend) => {
  const fit = (points, options) => qmcPeaks(points, { ...options, backend });

  it(`spreads Halton's points over the box, and counts what each sees`, async () => {
    const result = await fit(
      [
        [0, 0],
        [4, 9],
        [2, 3],
      ],
      { k: 1, probes: 3, radius: 4, scale: 'none' },
    );
    expect(Array.from(result.probes.positions)).toEqual([2, 3, 1, 6, 3, 1]);
    expect(Array.from(result.probes.counts)).toEqual([2, 1, 2]);
    expect(result).toMatchObject({ probe: Int32Array.of(2, 1, 0), centers: [[2, 3]], liveShare: 1 });
  });

  it('gives no probes to a flat side, and centres in the coordinates of the caller', async () => {
    const result = await fit(flat(0, 1, 2, 10, 11, 12), { k: 2, scale: 'none', probes: 12 });
    expect(groups(result.labels)).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
    expect(result.radius).toBeCloseTo(1, 6);
    expect(result.centers.map(([, y]) => y)).toEqual([7, 7]);
    expect((await predict(result.model, flat(1.5), { backend })).labels[0]).toBe(result.labels[0]);
  });

  it('widens a radius that sees too little, and gives no more clusters than places', async () => {
    const result = await fit(flat(1, 1, 1, 5, 5), { k: 3, radius: 1e-4 });
    expect(groups(result.labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(result.radius).toBeGreaterThan(1e-4);
    expect(result.centers).toHaveLength(2);
    expect(result.warnings.join()).toContain('only 2 distinct');
  });

  it.each(REDUCTIONS)('reduces by %s, fitted to a sample, and predicts', async (reduce) => {
    const result = await fit(rows, { k: 3, reduce, sampleSize: 150 });
    expect(adjustedRandIndex(result.labels, truth)).toBe(1);
    expect(result.embedding).toHaveLength(2 * rows.length);
    const { labels } = await predict(structuredClone(result.model), [...rows, ...CENTERS], { backend });
    expect(Array.from(labels)).toEqual([...result.labels, ...result.labels.subarray(0, 3)]);
  });

  it(`gives the slope of the auto-encoder's error`, async () => {
    const [columns, units] = [4, 2];
    const half = uniform(15, columns).data;
    const data = Float32Array.of(...half, ...half.map((value) => -value));
    const random = new Random(3);
    const parameters = new Float64Array(2 * units * columns + units + columns).map(() => random.normal());
    const errorAt = (at, move) => {
      const layers = layersOf(parameters.with(at, parameters[at] + move), columns, units);
      let squares = 0;
      for (const point of rowsOf(data, columns)) {
        const code = rowsOf(layers.encoding, columns).map((axis, unit) =>
          Math.tanh(dot(axis, point) + layers.codeBiases[unit]),
        );
        point.forEach((value, column) => {
          const weights = rowsOf(layers.decoding, columns).map((decoder) => decoder[column]);
          squares += (dot(code, weights) + layers.outputBiases[column] - value) ** 2;
        });
      }
      return squares / data.length;
    };
    const gradient = await onEngine(backend, (engine) =>
      errorGradient(engine, pointSet(data, columns), parameters, units),
    );
    expect(Array.from(gradient)).toEqual(
      Array.from(parameters, (_, at) => expect.closeTo((errorAt(at, 1e-5) - errorAt(at, -1e-5)) / 2e-5, 5)),
    );
  });
});

describe('qmcPeaks', () => {
  it.each(REDUCTIONS)('takes one point, and piles of copies, with %s', async (reduce) => {
    expect((await qmcPeaks([rows[0]], { reduce })).labels).toEqual(Int32Array.of(0));
    const piles = await qmcPeaks([rows[0], rows[1], rows[0], rows[1]], { reduce, k: 2 });
    expect(groups(piles.labels)).toEqual([
      [0, 2],
      [1, 3],
    ]);
    expect(piles.embedding.every(Number.isFinite)).toBe(true);
    expect((await predict(piles.model, [[0, 0, 0, Number.NaN]], { invalid: 'skip' })).labels).toEqual(
      Int32Array.of(-1),
    );
  });

  it.each(REDUCTIONS)('is not troubled by extreme units with %s', async (reduce) => {
    for (const unit of [1e-25, 1e25]) {
      const scaled = rows.map((row) => row.map((value) => value * unit));
      const { labels } = await qmcPeaks(scaled, { k: 3, reduce, scale: 'none', sampleSize: 150 });
      expect(adjustedRandIndex(labels, truth)).toBe(1);
    }
  });

  it('estimates k', async () => {
    expect(adjustedRandIndex((await qmcPeaks(rows)).labels, truth)).toBe(1);
  });

  it('gives the neighbours in t-SNE the perplexity that is asked for', () => {
    const shares = neighborShares(uniform(90, 1).data.sort(), 30);
    expect(Math.exp(-dot(shares, shares.map(Math.log)))).toBeCloseTo(30, 3);
  });

  it.each([
    [line(1, 2, 3), { dims: 2 }, 'INVALID_OPTION', '"dims"'],
    [uniform(5, 10), { reduce: 'none' }, 'INVALID_OPTION', '"reduce"'],
    [line(1, 2, 3), { k: 3, probes: 2 }, 'INVALID_OPTION', '"probes"'],
    [uniform(21_000, 2), { reduce: 'tsne', sampleSize: 21_000 }, 'TOO_LARGE', 'pca'],
  ])('refuses what it cannot do (%#)', async (points, options, code, text) => {
    await expect(qmcPeaks(points, options)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(text),
    });
  });
});

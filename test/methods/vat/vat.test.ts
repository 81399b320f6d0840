import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { adjustedRandIndex, clusivat, fensivat, predict, vat } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { vatOfMatrix, vatOfPoints } from '../../../src/stages/vat/order.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const SIX = line(10, 0, 12.5, 1, 3, 11);
const SIX_MATRIX = SIX.map(([a]) => SIX.map(([b]) => Math.abs(a - b)));
const METHODS = [vat, clusivat, fensivat].map((method) => [method.definition.name, method]);

/** The least, over all paths, of the longest step. */
function minimax(matrix) {
  const best = matrix.map((row) => [...row]);
  for (const via of best.keys())
    for (const row of best)
      for (const to of row.keys()) row[to] = Math.min(row[to], Math.max(row[via], best[via][to]));
  return best;
}

function expectImage({ image, order }, matrix) {
  const distances = Array.from(order).flatMap((a) => Array.from(order, (b) => matrix[a][b]));
  const white = Math.max(...distances);
  const pixels = Uint8Array.from(distances, (distance) => Math.round((255 * distance) / white));
  expect(image).toEqual({ size: order.length, pixels, white });
}

describe.each(BACKENDS)('on %s', (backend) => {
  it('orders from the farthest pair, and draws both images', async () => {
    const result = await vat(SIX, { k: 2, backend });
    expect(Array.from(result.order)).toEqual([1, 3, 4, 0, 5, 2]);
    expect(Array.from(result.parent)).toEqual([-1, 0, 1, 2, 3, 4]);
    expect(Array.from(result.height)).toEqual([0, 1, 2, 7, 1, 1.5]);
    expect(Array.from(result.labels)).toEqual([1, 0, 1, 0, 0, 1]);
    expectImage(result, minimax(SIX_MATRIX));
    expectImage(await vat(SIX, { image: 'vat', backend }), SIX_MATRIX);
    const small = await vat(SIX, { imageSize: 2, backend });
    expect(small.image).toEqual({ size: 2, pixels: Uint8Array.of(0, 255, 255, 0), white: 7 });
  });

  it('orders many points, without their matrix, as the matrix would', async () => {
    const count = 2450;
    const { data } = uniform(count, 2);
    const matrix = new Float32Array(count * count);
    for (let a = 0; a < count; a++)
      for (let b = 0; b < count; b++)
        matrix[a * count + b] = Math.sqrt(
          (data[2 * a] - data[2 * b]) ** 2 + (data[2 * a + 1] - data[2 * b + 1]) ** 2,
        );
    const { order, parent } = await onEngine(backend, (engine) => vatOfPoints(engine, pointSet(data, 2)));
    expect(vatOfMatrix(matrix)).toMatchObject({ order, parent });
  });

  it('samples each group by its size, a lone far point too', async () => {
    const rows = [
      ...blobs({
        centers: [
          [0, 0],
          [0, 0],
          [0, 0],
          [90, 0],
        ],
        count: 2000,
      }).rows,
      [0, 500],
    ];
    const options = { k: 3, minClusterSize: 1, sampleSize: 100, maximinCount: 3, backend };
    const { sample, maximin, radii, labels } = await vat(rows, { ...options, extend: false });
    expect(
      groups(labels)
        .map(({ length }) => length)
        .sort((a, b) => a - b),
    ).toEqual([1, 25, 75]);
    expect(sample).toHaveLength(101);
    expect(maximin[1]).toBe(2000);
    expect(Array.from(radii, (radius) => Math.round(radius / 100))).toEqual([0, 5, 1]);
  });

  it('finds the clusters from subsets', async () => {
    const { rows, truth } = blobs({
      centers: [
        [0, 0],
        [40, 0],
        [0, 40],
      ],
      count: 3000,
    });
    const options = { k: 3, sampleSize: 40, maximinCount: 6, backend };
    const result = await clusivat(rows, { ...options, subsample: 0.01 });
    expect(adjustedRandIndex(result.labels, truth)).toBe(1);
    expect(new Set(Array.from(result.maximin.subarray(0, 3), (row) => truth[row])).size).toBe(3);
    expect(result.maximin).not.toEqual((await clusivat(rows, options)).maximin);
  });

  it.each(['ensemble', 'vote'])('fensivat projects, and extends by %s', async (extension) => {
    const centers = [0, 1, 2].map((blob) =>
      Array.from({ length: 30 }, (_, at) => 1e6 + (at % 3 === blob ? 20 : 0)),
    );
    const { rows, truth } = blobs({ centers, count: 300 });
    const options = { k: 3, dims: 8, sampleSize: 50, extension, backend };
    const { labels, model } = await fensivat(rows, options);
    expect(adjustedRandIndex(labels, truth)).toBe(1);
    expect((await predict(structuredClone(model), centers, { backend })).labels).toEqual(labels.slice(0, 3));
  });

  describe.each(METHODS)('%s', (_, method) => {
    it('gives no more clusters than distinct points, and a black image for one', async () => {
      const { labels, warnings } = await method(line(1, 1, 1, 5, 5), { k: 3, backend });
      expect(groups(labels)).toEqual([
        [0, 1, 2],
        [3, 4],
      ]);
      expect(warnings.join()).toContain('only 2');
      const { image, clusterCount } = await method(line(7, 7), { backend });
      expect([clusterCount, ...image.pixels]).toEqual([1, 0, 0, 0, 0]);
    });

    it('keeps the digits of map coordinates', async () => {
      const rows = [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]);
      expect(groups((await method(rows, { k: 2, backend })).labels)).toEqual([
        [0, 1],
        [2, 3],
      ]);
    });
  });

  it('measures across the date line', async () => {
    const rows = [
      [179.9999, 0],
      [10, 0],
      [-179.9999, 0],
    ];
    const { labels, height } = await clusivat(rows, { k: 2, metric: 'haversine', backend });
    expect(groups(labels)).toEqual([[0, 2], [1]]);
    expect(Math.round(height.toSorted()[1])).toBe(22);
  });
});

describe('the cut', () => {
  const rows = line(...Array.from({ length: 40 }, (_, row) => row + (row < 20 ? 0 : 10)), 200);
  const sizes = async (options) => groups((await vat(rows, options)).labels).map(({ length }) => length);

  it('passes over a stray point, unless told not to', async () => {
    expect(await sizes({})).toEqual([20, 21]);
    expect(await sizes({ k: 2, minClusterSize: 1 })).toEqual([40, 1]);
    expect(await sizes({ k: 2, minClusterSize: 40 })).toEqual([20, 21]);
  });

  it('goes by the mean edge with cutRatio', async () => {
    expect(await sizes({ cutRatio: 2 })).toEqual([20, 20, 1]);
    expect(await sizes({ cutRatio: 3 })).toEqual([40, 1]);
  });

  it('does not depend on the order of tied rows', async () => {
    const grids = Array.from({ length: 18 }, (_, at) => [
      (at % 3) + (at < 9 ? 0 : 10),
      Math.floor(at / 3) % 3,
    ]);
    for (let seed = 0; seed < 20; seed++) {
      const shuffled = new Random(seed).shuffle([...grids]);
      const sides = shuffled.map(([x]) => Number(x > 5));
      expect(adjustedRandIndex((await vat(shuffled, { k: 2 })).labels, sides)).toBe(1);
    }
  });
});

it('lists rows of the input when some are skipped', async () => {
  const { order, sample } = await vat([[Number.NaN], ...SIX], { invalid: 'skip' });
  expect([Array.from(order), Array.from(sample)]).toEqual([
    [2, 4, 5, 1, 6, 3],
    [1, 2, 3, 4, 5, 6],
  ]);
});

it('takes a matrix of dissimilarities, and predicts from new rows of it', async () => {
  const result = await vat(SIX_MATRIX, { k: 2, precomputed: true, image: 'vat' });
  const { order, height, labels } = await vat(SIX, { k: 2 });
  expect(result).toMatchObject({ order, height, labels });
  expectImage(result, SIX_MATRIX);
  const rows = [2, 9].map((value) => SIX.map(([other]) => Math.abs(value - other)));
  expect(Array.from((await predict(result.model, rows)).labels)).toEqual([0, 1]);
});

it.each([
  [vat, SIX, { k: 2, cutRatio: 2 }, '"cutRatio" cannot be given with "k"'],
  [clusivat, SIX, { k: 4, sampleSize: 3 }, '"sampleSize" is 3'],
  [vat, SIX, { precomputed: true }, 'square matrix'],
  [
    vat,
    [
      [0, 1],
      [2, 0],
    ],
    { precomputed: true },
    'row 0, column 1',
  ],
  [vat, SIX_MATRIX, { precomputed: true, scale: 'zscore' }, '"scale"'],
  [fensivat, uniform(9000, 1), { sampleSize: 9000 }, 'or clusivat'],
])('refuses what it cannot do (%#)', async (method, points, options, message) => {
  await expect(method(points, options)).rejects.toThrow(message);
});

import { describe, expect, it } from 'vitest';
import {
  adjustedRandIndex,
  clusivat,
  densityPeaks,
  fensivat,
  kMeans,
  mixedPeaks,
  predict,
} from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { blobs } from '../support/points.ts';

const CENTERS = [
  [30, 2],
  [3, 28],
  [-22, -20],
];
const { rows, truth } = blobs({ centers: CENTERS, count: 600 });
const METHODS = [
  ['clusivat', clusivat, { k: 3, sampleSize: 60 }],
  ['fensivat', fensivat, { k: 3, sampleSize: 60 }],
  ['kMeans', kMeans, { k: 3, batchSize: 50 }],
];

async function* chunksOf(points, size) {
  for (let first = 0; first < points.length; first += size) yield points.slice(first, first + size);
}

const fitted = () => clusivat(rows, { k: 3, sampleSize: 60 });

describe.each(METHODS)('%s on a source', (_, method, options) => {
  it.each(BACKENDS)('gives what it gives in memory, on %s', async (backend) => {
    const holed = rows.with(7, [Number.NaN, 0]);
    const all = { ...options, backend, invalid: 'skip' };
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const { timings, inertia = 0, ...whole } = await method(holed, all);
    const streamed = await method(() => chunksOf(holed, 250), { ...all, onProgress });
    expect(streamed).toMatchObject(whole);
    expect(streamed.inertia ?? 0).toBeCloseTo(inertia, 2);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  it('refuses an iterable that can be read only once', async () => {
    await expect(method(chunksOf(rows, 100), options)).rejects.toThrow('Pass a function');
    const once = chunksOf(rows, 100);
    await expect(method(() => once, options)).rejects.toThrow('gave 600 rows, and then 0');
  });

  it('refuses more clusters than rows', async () => {
    await expect(method(() => chunksOf(rows.slice(0, 2), 1), options)).rejects.toThrow('only 2 points');
  });
});

describe('a source larger than the pool', () => {
  const count = 400_000;
  const strayRow = 399_000;
  const crowd = blobs({ centers: [[0]], count: 1000 }).rows.flat();
  const valueAt = (row) => (row === strayRow ? -500 : crowd[row % 1000] + (row < 300_000 ? 0 : 50));
  const source = (size) =>
    function* () {
      const data = new Float64Array(size);
      // One buffer for all chunks, as a reader of a file may have.
      for (let first = 0; first < count; first += size) {
        for (let row = 0; row < size; row++) data[row] = valueAt(first + row);
        yield { data, dims: 1 };
      }
    };

  it('is sampled evenly, with its one stray point, however it is cut', async () => {
    const options = { k: 3, minClusterSize: 1, sampleSize: 400 };
    const { labels, sample } = await clusivat(source(50_000), options);
    expect(sample).toContain(strayRow);
    expect(sample.filter((row) => row >= 300_000).length / sample.length).toBeCloseTo(0.25, 1);
    const sides = labels.map((_, row) => Math.round(valueAt(row) / 50));
    expect(adjustedRandIndex(labels, sides)).toBe(1);
    expect((await clusivat(source(8000), options)).sample).toEqual(sample);
  });
});

describe('predict on a source', () => {
  it('reads the next chunk while it labels this one, and hands the labels on', async () => {
    const { model, labels } = await fitted();
    const events = [];
    const pieces = [];
    async function* source() {
      for (const first of [0, 200, 400]) {
        events.push(`read ${first}`);
        yield rows.slice(first, first + 200);
        yield [];
      }
    }
    const onLabels = (piece, { firstRow }) => {
      events.push(`label ${firstRow}`);
      pieces.push(...piece);
    };
    expect((await predict(model, source(), { onLabels })).labels).toHaveLength(0);
    expect(pieces).toEqual(Array.from(labels));
    expect(adjustedRandIndex(pieces, truth)).toBe(1);
    expect(events).toEqual(['read 0', 'read 200', 'label 0', 'read 400', 'label 200', 'label 400']);
  });

  it('takes tables with categories', async () => {
    const table = [
      ['red', 1],
      ['red', 2],
      ['blue', 9],
      ['blue', 10],
    ];
    const { model, labels } = await mixedPeaks(table, { k: 2 });
    expect((await predict(model, chunksOf(table, 3))).labels).toEqual(labels);
  });

  it('gives −1 for a chunk of nothing but gaps', async () => {
    const { model, labels } = await fitted();
    const result = await predict(model, chunksOf([[null, 1], rows[0]], 1), { invalid: 'skip' });
    expect(Array.from(result.labels)).toEqual([-1, labels[0]]);
    expect(result.warnings).toEqual(['Skipped 1 of 2 rows, which are not finite.']);
  });
});

describe('a bad source', () => {
  it.each([
    [rows.with(431, [1, Infinity]), {}, 'row 431, column 1'],
    [rows.with(431, [1, 'row 3']), {}, 'row 431, column 1 is "row 3"'],
    [rows.with(431, [1]), {}, 'row 431 has 1 columns, but row 400 has 2'],
    [[...rows, [1, 2, 3]], {}, 'row 600 has 3 columns, but those before it have 2'],
    [rows.with(0, [null, 0]).with(431, [0, 0]), { metric: 'cosine', invalid: 'skip' }, 'row 431 is zero'],
    [[], {}, 'no points'],
  ])('is refused by its row in the whole (%#)', async (points, options, message) => {
    await expect(clusivat(() => chunksOf(points, 100), options)).rejects.toThrow(message);
  });

  it('gives its own error', async () => {
    const failure = new Error('The line dropped.');
    async function* source() {
      yield rows;
      throw failure;
    }
    await expect(clusivat(source)).rejects.toBe(failure);
  });

  it('is closed when the call fails', async () => {
    let closed = false;
    async function* source() {
      try {
        yield* chunksOf(rows, 100);
      } finally {
        closed = true;
      }
    }
    const onLabels = () => Promise.reject(new Error('The disk is full.'));
    await expect(predict((await fitted()).model, source(), { onLabels })).rejects.toThrow('disk');
    expect(closed).toBe(true);
  });

  it('does not hold up an abort by stalling', async () => {
    const controller = new AbortController();
    async function* source() {
      yield rows;
      await new Promise(() => setTimeout(() => controller.abort(), 20));
    }
    await expect(clusivat(source, { signal: controller.signal })).rejects.toMatchObject({ code: 'ABORTED' });
  });

  it('is refused by a method that needs all points, or weights', async () => {
    await expect(densityPeaks(() => chunksOf(rows, 100))).rejects.toThrow('use clusivat');
    await expect(kMeans(() => chunksOf(rows, 100), { k: 3, weights: truth })).rejects.toThrow('"weights"');
  });
});

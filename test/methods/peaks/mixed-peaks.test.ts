import { describe, expect, it } from 'vitest';
import { choosePeaks, mixedPeaks, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { groups, line } from '../../support/points.ts';

const GAPPED = [
  ['red', 1],
  ['red', 2],
  [null, 9],
  ['blue', 10],
];
const SHOP = [
  ['tea', 'am', 1],
  ['tea', 'am', 2],
  ['tea', 'am', 3],
  ['beer', 'pm', 10],
  ['beer', 'pm', 11],
  ['beer', null, 12],
];
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (rows, options) => mixedPeaks(rows, { backend, ...options });

  it('takes a missing category as one of its own, and tables of either kind alone', async () => {
    expect(groups((await fit(GAPPED, { k: 3 })).labels)).toEqual([[0, 1], [2], [3]]);
    expect(
      groups(
        (
          await fit(
            GAPPED.map(([hue]) => [hue]),
            { k: 3 },
          )
        ).labels,
      ),
    ).toEqual([[0, 1], [2], [3]]);
    expect(
      groups(
        (
          await fit(
            GAPPED.map(([, size]) => [size]),
            { k: 2 },
          )
        ).labels,
      ),
    ).toEqual([
      [0, 1],
      [2, 3],
    ]);
    const spellings = line(null, undefined, '', Number.NaN, 'null', '__proto__');
    expect(groups((await fit(spellings, { k: 3 })).labels)).toEqual([[0, 1, 2, 3], [4], [5]]);
  });

  it('links each copy of a row to its first, and counts it in the density', async () => {
    const { parent, delta, density } = await fit(line('a', 'b', 'b', 'a', 'b'), { k: 2 });
    expect(Array.from(parent)).toEqual([1, -1, 1, 0, 1]);
    expect(Array.from(density)).toEqual([1, 2, 2, 1, 2]);
    expect(Array.from(delta, (value) => value.toFixed(4))).toEqual([
      '0.6931',
      '0.6931',
      '0.0000',
      '0.0000',
      '0.0000',
    ]);
  });

  it('gives one cluster, and says so, when all rows match', async () => {
    const result = await fit(new Array(9).fill(['a', true, 4]), { k: 2 });
    expect(Array.from(result.labels)).toEqual(new Array(9).fill(0));
    expect(result.warnings.join()).toContain('only 1 distinct');
  });

  it('labels new rows, in which an unseen category matches nothing', async () => {
    const { model, labels } = await fit(SHOP, { k: 2, quantile: 0.3 });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
    const fresh = [
      ...SHOP,
      ['wine', 'noon', 2],
      ['wine', 'noon', 11],
      ['wine', null, 1],
      ['tea', 'am', 12],
      ['tea', 'am', null],
    ];
    const predicted = await predict(structuredClone(model), fresh, { backend, invalid: 'skip' });
    expect(Array.from(predicted.labels)).toEqual([...labels, labels[0], labels[3], labels[5], labels[0], -1]);
  });
});

describe('on the host', () => {
  const fit = (rows, options) => mixedPeaks(rows, { backend: 'cpu', ...options });

  it('weights a column by its entropy for each category', async () => {
    const rows = [...'abcd'].map((letter, row) => [letter, row < 2, 'same', row]);
    const { columnWeights } = await fit(rows, { k: 1 });
    // ln 4 / 4 and ln 2 / 2 are equal.
    expect(Array.from(columnWeights)).toEqual([0.5, 0.5, 0, 0]);
    const lopsided = await fit(rows.with(0, ['a', false, 'same', 0]), { k: 1 });
    const entropy = -(0.25 * Math.log(0.25) + 0.75 * Math.log(0.75)) / 2;
    expect(lopsided.columnWeights[1]).toBeCloseTo(entropy / (entropy + Math.LN2 / 2), 6);
  });

  it('names a missing number, or skips its row without counting its categories', async () => {
    const holed = SHOP.toSpliced(1, 0, ['milk', 'night', null]);
    await expect(fit(holed)).rejects.toMatchObject(failure('INVALID_INPUT', 'row 1, column 2'));
    const [whole, skipped] = [await fit(SHOP, { k: 2 }), await fit(holed, { k: 2, invalid: 'skip' })];
    expect(Array.from(skipped.labels)).toEqual(Array.from(whole.labels).toSpliced(1, 0, -1));
    expect(skipped.columnWeights).toEqual(whole.columnWeights);
  });

  it('names a stray word among numbers, unless the column is listed as categorical', async () => {
    const doors = line(2, 4, '5more', 4, 2);
    await expect(fit(doors)).rejects.toMatchObject(failure('INVALID_INPUT', 'row 2, column 0'));
    expect(groups((await fit(doors, { k: 3, categorical: [0] })).labels)).toEqual([[0, 4], [1, 3], [2]]);
    await expect(fit(doors, { categorical: [1] })).rejects.toMatchObject(
      failure('INVALID_OPTION', 'column 1'),
    );
  });

  it('refuses cells, shapes and sizes that it cannot take', async () => {
    await expect(fit(line('a', {}))).rejects.toMatchObject(failure('INVALID_INPUT', 'row 1, column 0'));
    await expect(fit(line(0, 1e20), { scale: 'none' })).rejects.toMatchObject(
      failure('INVALID_INPUT', '"scale"'),
    );
    const { model } = await fit(SHOP);
    await expect(predict(model, [['tea']])).rejects.toMatchObject(failure('INVALID_INPUT', 'have 3'));
    await expect(predict(model, [['tea', 'am', 'x']])).rejects.toMatchObject(
      failure('INVALID_INPUT', 'column 2'),
    );
    const large = { data: new Float32Array(250_000).map((_, row) => row), dims: 1 };
    await expect(fit(large, { categorical: [0] })).rejects.toMatchObject(failure('TOO_LARGE', 'kMeans'));
  });

  it('warns when few categories outweigh many numbers', async () => {
    const { warnings } = await fit(GAPPED.map((row) => [...row, row[1] ** 2]));
    expect(warnings.join()).toContain('categories dominate');
  });

  it('gives a decision graph that choosePeaks can use again', async () => {
    const again = choosePeaks(await fit(SHOP, { k: 1 }), { k: 2 });
    expect(again.labels).toEqual((await fit(SHOP, { k: 2 })).labels);
  });
});

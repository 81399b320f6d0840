// What every method promises. A method that needs other options or data to show it says so in
// settings/<name>.ts, whose default export may have:
//   options(k)    its options for data with k clusters; by default { k } if it has that option
//   data          { rows, truth } with three clusters, in place of the usual blobs
//   line          { rows, between, options } for the prediction check, in place of six numbers in two groups
//   exempt        { check: reason } for a check that the method's own definition rules out

import { describe, expect, it } from 'vitest';
import { defaultContext } from '../../src/backend/context.ts';
import { methods } from '../../src/catalog.ts';
import { adjustedRandIndex, loadModel, predict, saveModel } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { blobs } from '../support/points.ts';

const SETTINGS = import.meta.glob('./settings/*.ts', { eager: true, import: 'default' });
const BLOBS = blobs({
  centers: [
    [30, 2],
    [3, 28],
    [-22, -20],
  ],
  count: 240,
});

const LINE = { rows: [[0], [1], [2], [10], [11], [12]], between: [[1.5]] };

const reloaded = (model) => loadModel(saveModel(model));

function withoutTimings({ timings: _, ...result }) {
  return result;
}

function expectWellFormed({ labels, clusterCount }, count) {
  expect(labels).toBeInstanceOf(Int32Array);
  expect(labels).toHaveLength(count);
  const used = [...new Set(labels)].filter((label) => label !== -1).sort((a, b) => a - b);
  expect(used).toEqual(Array.from({ length: clusterCount }, (_, label) => label));
}

function holdsNaN(value) {
  return typeof value === 'object' && value !== null
    ? Object.values(value).some(holdsNaN)
    : Number.isNaN(value);
}

describe.each(methods.map((method) => [method.definition.name, method]))('%s', (name, method) => {
  const { definition } = method;
  const usual = (k) => ('k' in definition.options ? { k } : {});
  const { options = usual, data = BLOBS, line = {}, exempt = {} } = SETTINGS[`./settings/${name}.ts`] ?? {};
  const { rows, truth } = data;
  const dims = rows[0].length;
  const fit = (backend, points = rows, more = {}, k = 3) =>
    method(points, { ...options(k), backend, ...more });
  const fits = {};
  const usualFit = (backend) => {
    fits[backend] ??= fit(backend);
    return fits[backend];
  };
  const check = (id, title, body) => {
    if (!exempt[id]) it(title, body);
  };

  it('describes itself and its options', () => {
    expect(definition.citation).toMatch(/\d{4}/);
    for (const option of Object.values(definition.options)) {
      expect(option.help).toMatch(/\w/);
      if (option.default !== undefined) expect(option.accepts(option.default)).toBe(true);
    }
  });

  it('names what is wrong with its options and its input', async () => {
    const failure = (code, text) => ({ name: 'MassifError', code, message: expect.stringContaining(text) });
    await expect(fit('cpu', rows, { backnd: 'cpu' })).rejects.toMatchObject(
      failure('UNKNOWN_OPTION', '"backend"'),
    );
    await expect(fit('cpu', rows, { seed: 0.5 })).rejects.toMatchObject(failure('INVALID_OPTION', '"seed"'));
    await expect(fit('cpu', [])).rejects.toMatchObject(failure('INVALID_INPUT', 'no points'));
    await expect(fit('cpu', rows.with(5, [...rows[5], 1]))).rejects.toMatchObject(
      failure('INVALID_INPUT', 'row 5'),
    );
    for (const bad of [Number.NaN, Infinity]) {
      const holed = rows.with(2, rows[2].with(0, bad));
      await expect(fit('cpu', holed)).rejects.toMatchObject(failure('INVALID_INPUT', 'row 2, column 0'));
    }
    if ('k' in definition.options) {
      await expect(method(rows, { ...options(3), k: rows.length + 1 })).rejects.toMatchObject(
        failure('INVALID_OPTION', '"k"'),
      );
    }
  });

  it('gives the same partition on both backends', async () => {
    expect(adjustedRandIndex((await usualFit('cpu')).labels, (await usualFit('gpu')).labels)).toBe(1);
  });

  it('skips rows that are not finite when asked to', async () => {
    const whole = await usualFit('cpu');
    const result = await fit('cpu', rows.toSpliced(1, 0, rows[0].with(0, Number.NaN)), { invalid: 'skip' });
    expect(Array.from(result.labels)).toEqual(Array.from(whole.labels).toSpliced(1, 0, -1));
    expect(result.warnings.join()).toContain('Skipped 1');
    for (const [field, values] of Object.entries(whole)) {
      if (values?.length === rows.length) expect(result[field], field).toHaveLength(rows.length + 1);
    }
  });

  check('line', 'puts a new point with its group, also after saving and loading', async () => {
    const { rows: fitted, between, options: more } = { ...LINE, ...line };
    const { model, labels } = await fit('cpu', fitted, more, 2);
    const [low, high] = [labels[0], labels.at(-1)];
    expect([low, high].sort()).toEqual([0, 1]);
    expect(Array.from(labels)).toEqual(fitted.map((_, row) => (row < fitted.length / 2 ? low : high)));
    for (const used of [model, reloaded(model)]) {
      const predicted = await predict(used, [...fitted, ...between], { backend: 'cpu' });
      expect(Array.from(predicted.labels)).toEqual([...labels, ...between.map(() => low)]);
    }
  });

  describe.each(BACKENDS)('on %s', (backend) => {
    it('finds three plain clusters, as plain data', async () => {
      const result = await usualFit(backend);
      expectWellFormed(result, rows.length);
      expect(adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.95);
      expect(result.backend).toBe(backend);
      expect(result.timings.total).toBeGreaterThan(0);
      expect(structuredClone(result)).toStrictEqual(result);
    });

    it('gives the same bits for a view of the same numbers, which it leaves alone, and reports progress', async () => {
      const whole = Float64Array.from([7, ...rows.flat(), 7]);
      const reports = [];
      const again = await fit(
        backend,
        { data: whole.subarray(1, -1), dims },
        { onProgress: (report) => reports.push(report) },
      );
      expect(withoutTimings(again)).toEqual(withoutTimings(await usualFit(backend)));
      expect(Array.from(whole)).toEqual([7, ...rows.flat(), 7]);
      const fractions = reports.map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect([fractions[0] >= 0, fractions[0] < 1, fractions.at(-1)]).toEqual([true, true, 1]);
      for (const { stage } of reports) expect(stage).toMatch(/\w/);
    });

    it.each([0, 0.3])('stops when aborted at %d, and frees its buffers', async (from) => {
      const controller = new AbortController();
      const onProgress = ({ fraction }) => fraction >= from && controller.abort();
      const { signal } = controller;
      await expect(fit(backend, rows, { signal, onProgress })).rejects.toMatchObject({ code: 'ABORTED' });
      await expect(fit(backend, rows, { signal })).rejects.toMatchObject({ code: 'ABORTED' });
      expect(defaultContext().memory().inUse).toBe(0);
    });

    check('predict', 'predicts the labels of the fitted points', async () => {
      const { model, labels } = await usualFit(backend);
      const predicted = (await predict(structuredClone(model), rows, { backend })).labels;
      expect(predicted.filter((_, row) => labels[row] >= 0)).toEqual(labels.filter((label) => label >= 0));
    });

    it('predicts the same after saving and loading', async () => {
      const { model } = await usualFit(backend);
      expect(reloaded(model)).toEqual(model);
      const [before, after] = [
        await predict(model, rows, { backend }),
        await predict(reloaded(model), rows, { backend }),
      ];
      expect(after.labels).toEqual(before.labels);
    });

    check('single', 'takes one point', async () => {
      const result = await fit(backend, [rows[0]], {}, 1);
      expectWellFormed(result, 1);
      expect(reloaded(result.model)).toEqual(result.model);
      expect(holdsNaN(result)).toBe(false);
    });

    check('duplicates', 'keeps duplicates together', async () => {
      for (const piles of [1, 2]) {
        const result = await fit(
          backend,
          rows.slice(0, 100).map((_, row) => rows[row % piles]),
          {},
          2,
        );
        expectWellFormed(result, 100);
        expect(reloaded(result.model)).toEqual(result.model);
        expect(result.labels).toEqual(result.labels.map((_, row) => result.labels[row % piles]));
        expect(result.clusterCount).toBe(piles);
        expect(holdsNaN(result)).toBe(false);
      }
    });

    check('shift', 'is not moved by map coordinates', async () => {
      const far = rows.map((row) => row.map((value) => value + 5e9));
      expect(adjustedRandIndex((await fit(backend, far)).labels, (await usualFit(backend)).labels)).toBe(1);
    });
  });
});

// What every method promises. subjects.ts says how a method gives the suite its settings.

import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, loadModel, predict, saveModel } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { expectWellFormed, failure, subjects, withoutTimings } from './subjects.ts';

const reloaded = (model) => loadModel(saveModel(model));

describe.each(subjects.map((subject) => [subject.name, subject]))('%s', (_, subject) => {
  const { rows, truth, fit, usualFit } = subject;
  const { definition } = subject.method;
  const dims = rows[0].length;

  it('describes itself and its options', () => {
    expect(definition.citation).toMatch(/\d{4}/);
    for (const option of Object.values(definition.options)) {
      expect(option.help).toMatch(/\w/);
      if (option.default !== undefined) expect(option.accepts(option.default)).toBe(true);
    }
  });

  it('names what is wrong with its options and its input', async () => {
    await expect(fit('cpu', rows, { backnd: 'cpu' })).rejects.toMatchObject(
      failure('UNKNOWN_OPTION', '"backend"'),
    );
    await expect(fit('cpu', rows, { seed: 0.5 })).rejects.toMatchObject(failure('INVALID_OPTION', '"seed"'));
    await expect(fit('cpu', [])).rejects.toMatchObject(failure('INVALID_INPUT', 'no points'));
    await expect(fit('cpu', rows.with(5, [...rows[5], 1]))).rejects.toMatchObject(
      failure('INVALID_INPUT', 'row 5'),
    );
    if ('k' in definition.options) {
      await expect(fit('cpu', rows, { k: rows.length + 1 })).rejects.toMatchObject(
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

    it('predicts the labels of the fitted points', async () => {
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

    it('takes one point', async () => {
      const result = await fit(backend, [rows[0]], { k: 1 });
      expectWellFormed(result, 1);
      expect(reloaded(result.model)).toEqual(result.model);
    });
  });
});

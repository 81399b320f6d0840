// What every method promises. subjects.ts says how a method gives the suite its settings.

import { describe, expect, it, vi } from 'vitest';
import { ASSUMED, Chooser, estimate } from '../../src/backend/choice.ts';
import { DeviceContext } from '../../src/backend/context.ts';
import { GpuSession } from '../../src/backend/gpu/session.ts';
import { adjustedRandIndex, loadModel, predict, saveModel } from '../../src/index.ts';
import { BACKENDS, eagerContext } from '../support/engines.ts';
import { withLabelBuffer } from '../support/label-buffer.ts';
import { expectWellFormed, failure, on, subjects, withoutTimings } from './subjects.ts';

/** Kernels that do none of a method's work. */
const CHORES = ['longLoop', 'copy'];
const reloaded = (model) => loadModel(saveModel(model));

describe.each(subjects.map((subject) => [subject.name, subject]))('%s', (_, subject) => {
  const { rows, truth, fit, usualFit } = subject;
  const { definition } = subject.method;
  const dims = rows[0].length;
  const withGap = rows.toSpliced(1, 0, rows[0].with(0, Number.NaN));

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

  it('gives the same partition on both backends, with kernels on the GPU', async () => {
    const dispatch = vi.spyOn(GpuSession.prototype, 'dispatch');
    const onGpu = await fit('gpu');
    const kernels = dispatch.mock.calls.map(([{ label }]) => label);
    expect(kernels.filter((label) => !CHORES.includes(label))).not.toEqual([]);
    expect(adjustedRandIndex((await usualFit('cpu')).labels, onGpu.labels)).toBe(1);
  });

  it('gives the same partition on both backends through the tree, if it searches', async () => {
    const traversal = vi.fn(() => 'tree');
    const context = new DeviceContext(undefined, Object.defineProperty({}, 'traversal', { get: traversal }));
    const onCpu = await fit('cpu', rows, { context });
    if (traversal.mock.calls.length === 0) return;
    const onGpu = await fit('gpu', rows, { context: eagerContext({ traversal: 'tree' }) });
    expect(adjustedRandIndex(onCpu.labels, onGpu.labels)).toBe(1);
  });

  it('declares a workload that gives a time on each backend', async () => {
    const record = vi.spyOn(Chooser.prototype, 'record');
    await fit('cpu');
    const times = estimate(record.mock.lastCall[0], { threads: 1, ...ASSUMED });
    for (const time of Object.values(times)) expect(time > 0 && time < Infinity).toBe(true);
  });

  it('skips rows that are not finite when asked to', async () => {
    const whole = await usualFit('cpu');
    const result = await fit('cpu', withGap, { invalid: 'skip' });
    expect(Array.from(result.labels)).toEqual(Array.from(whole.labels).toSpliced(1, 0, -1));
    expect(result.warnings.join()).toContain('Skipped 1');
    for (const [field, values] of Object.entries(whole)) {
      if (values?.length === rows.length) expect(result[field], field).toHaveLength(rows.length + 1);
    }
  });

  it('writes to a labelBuffer when no row is skipped, and when it predicts', async () => {
    const { model, labels } = await usualFit('cpu');
    const fitted = await withLabelBuffer(rows.length, (options) => fit('cpu', rows, options));
    expect(fitted.written).toEqual(labels);
    const { result, written } = await withLabelBuffer(withGap.length, (options) =>
      predict(model, withGap, { backend: 'cpu', invalid: 'skip', ...options }),
    );
    expect([written, written[1]]).toEqual([result.labels, -1]);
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

    it('writes its labels to a labelBuffer, with −1 for a skipped row', async () => {
      const { result, written } = await withLabelBuffer(withGap.length, (options) =>
        fit(backend, withGap, { invalid: 'skip', ...options }),
      );
      expect(written).toEqual(result.labels);
      expect(Array.from(written)).toEqual(Array.from((await usualFit(backend)).labels).toSpliced(1, 0, -1));
    });

    it('predicts the labels of the fitted points', async () => {
      const { model, labels } = await usualFit(backend);
      const predicted = (await predict(structuredClone(model), rows, on(backend))).labels;
      expect(predicted.filter((_, row) => labels[row] >= 0)).toEqual(labels.filter((label) => label >= 0));
    });

    it('predicts the same after saving and loading', async () => {
      const { model } = await usualFit(backend);
      expect(reloaded(model)).toEqual(model);
      const [before, after] = [
        await predict(model, rows, on(backend)),
        await predict(reloaded(model), rows, on(backend)),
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

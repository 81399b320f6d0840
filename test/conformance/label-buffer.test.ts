// `labelBuffer` where labels come from something other than a method's call on points in memory.

import { describe, expect, it } from 'vitest';
import { incSivat, predict, trajClusivat } from '../../src/index.ts';
import { withLabelBuffer } from '../support/label-buffer.ts';
import { failure, subjects } from './subjects.ts';

const named = (name: string) => subjects.find((subject) => subject.name === name);
const { rows } = named('kMeans');
const source = () => [rows.slice(0, 100), [[Number.NaN, 0]], rows.slice(100)];

async function expectWritten(count: number, call): Promise<void> {
  const { result, written } = await withLabelBuffer(count, call);
  expect(written).toEqual(result.labels);
}

describe('labelBuffer', () => {
  it.each(subjects.filter(({ method }) => method.definition.streams))(
    'takes the labels of a source from $name',
    ({ fit }) =>
      expectWritten(rows.length + 1, (options) => fit('cpu', source, { invalid: 'skip', ...options })),
  );

  it('takes what is predicted for a source, unless onLabels does', async () => {
    const { model } = await named('kMeans').usualFit('cpu');
    const call = (options) => predict(model, source, { invalid: 'skip', ...options });
    await expectWritten(rows.length + 1, call);
    await expect(
      withLabelBuffer(rows.length + 1, (options) => call({ onLabels: () => undefined, ...options })),
    ).rejects.toMatchObject(failure('INVALID_OPTION', '"onLabels"'));
  });

  it("takes the labels of a stream's snapshot", () =>
    expectWritten(rows.length, async ({ context, labelBuffer }) => {
      const stream = incSivat.open({ context });
      await stream.push(rows);
      return stream.snapshot({ labelBuffer });
    }));

  it('takes the labels of new trips', async () => {
    const trips = named('trajClusivat');
    const { model } = await trips.usualFit('cpu');
    await expectWritten(trips.rows.length, (options) => trajClusivat.assign(model, trips.rows, options));
  });

  it.each(['dbscan', 'privatePeaks', 'vat'].map(named))(
    'is refused by $name if it is too short',
    async ({ fit, rows }) => {
      await expect(
        withLabelBuffer(rows.length - 1, (options) => fit('cpu', rows, options)),
      ).rejects.toMatchObject(failure('INVALID_OPTION', '"labelBuffer"'));
    },
  );
});

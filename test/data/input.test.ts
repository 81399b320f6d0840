import { expect, it } from 'vitest';
import { toCallerCoordinates } from '../../src/data/frame.ts';
import { prepare } from '../../src/data/prepare.ts';
import { readRows } from '../../src/data/rows.ts';
import { densityPeaks } from '../../src/index.ts';
import { line } from '../support/points.ts';

it.each([
  [null, {}, 'Points must be'],
  [[1, 2, 3], {}, 'row 0 is 1'],
  [[[1], ['2']], {}, 'row 1, column 0 is "2"'],
  [[[1], [null]], {}, 'row 1, column 0 is NaN'],
  [[[]], {}, 'no columns'],
  [{ data: [1, 2], dims: 1 }, {}, 'Float32Array'],
  [{ data: new Float32Array(5), dims: 2 }, {}, 'no multiple of "dims"'],
  [{ data: new Float32Array(4) }, {}, '"dims" must be'],
  [line(0, 1, 1e300), {}, 'row 2, column 0'],
  [line(0, 1e-200), {}, 'Rescale'],
  [line(Number.NaN), { invalid: 'skip' }, 'Every row'],
  [[[0, 91]], { metric: 'haversine' }, 'row 0, column 1'],
  [[[0, 0, 0]], { metric: 'haversine' }, 'two columns'],
])('refuses the points %j with %j', async (points, options, text) => {
  await expect(densityPeaks(points, options)).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringContaining(text),
  });
});

it.each([
  [{ dc: 1 }, 'Did you mean "radius"?'],
  [{ neighbours: 1 }, 'Did you mean "neighbors"?'],
  [{ constructor: 1 }, 'no option "constructor"'],
  [{ k: 1.5 }, '"k" must be a whole number, at least 1, not 1.5'],
  [{ radius: 0 }, '"radius" must be a number, above 0'],
  [{ radius: 1, quantile: 0.1 }, 'cannot be given with "radius"'],
  [{ metric: 'l2' }, `one of 'euclidean'`],
  [{ centers: { minDelt: 1 } }, '"centers" must be'],
  [{ context: {} }, 'createContext'],
  [3, 'must be an object'],
])('refuses the options %j', async (options, text) => {
  await expect(densityPeaks(line(1, 2, 3), options)).rejects.toThrow(text);
});

it('scales columns, a constant one to zero', () => {
  const rows = readRows([
    [1e300, 5],
    [3e300, 5],
  ]);
  expect(Array.from(prepare(rows, { scale: 'minmax' }).points.data)).toEqual([0, 0, 1, 0]);
  expect(Array.from(prepare(rows, { scale: 'zscore' }).points.data)).toEqual([-1, 0, 1, 0]);
});

it.each([{}, { scale: 'zscore' }, { metric: 'haversine' }])(
  "returns to the caller's coordinates under %j",
  (preparation) => {
    const rows = [
      [-179.5, 48.00001],
      [-179.50002, 48.00003],
      [-179.50001, 48],
    ];
    const { points, frame } = prepare(readRows(rows), preparation);
    const expected = rows.map((row) => row.map((value) => expect.closeTo(value, 9)));
    expect(toCallerCoordinates(frame, points.data)).toEqual(expected);
  },
);

it('is not dragged by a stray point, and warns when it cannot keep points apart', () => {
  const strayed = prepare(readRows(line(5e6, 5e6 + 0.01, 5e6 + 0.02, 0)), {});
  expect(strayed.points.data[1] - strayed.points.data[0]).toBeCloseTo(0.01, 8);
  expect(strayed.warnings).toEqual([]);
  expect(prepare(readRows(line(0, 0.01, 1e9, 1e9 + 0.01, -1e9, -1e9 - 0.01)), {}).warnings.join()).toContain(
    '32-bit',
  );
});

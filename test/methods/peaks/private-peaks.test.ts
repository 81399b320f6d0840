import { describe, expect, it, vi } from 'vitest';
import { choosePeaks, predict, privatePeaks } from '../../../src/index.ts';
import { mean } from '../../../src/math/statistics.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line } from '../../support/points.ts';

const square = (low, high) => [
  [low, high],
  [low, high],
];
const bounds = square(0, 100);
const { rows, truth } = blobs({ centers: [20, 50, 80].map((at) => [at, at]), count: 600, spread: 2 });
/** So large a budget that every draw of the noise is 0. */
const EXACT = 1e6;

function publishable({ labels: _labels, timings: _timings, ...rest }) {
  return rest;
}

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (points, options) => privatePeaks(points, { backend, bounds, epsilon: 1, seed: 0, ...options });

  it('changes one count by one for one more row', async () => {
    const before = (await fit(rows, { cells: 10 })).grid.counts;
    const after = (await fit([...rows, [35, 1e300]], { cells: 10 })).grid.counts;
    expect(after).toEqual(before.with(39, before[39] + 1));
  });

  it.each([10, undefined])(
    'publishes the same for any rows with the same counts, cells %s',
    async (cells) => {
      const first = await fit(rows, { cells });
      const width = 100 / first.grid.cells;
      const snapped = rows.map((row) => row.map((value) => (Math.floor(value / width + 1e-4) + 0.5) * width));
      const second = await fit([[Number.NaN, 1], ...snapped.reverse(), [2, Infinity]], { cells });
      expect(publishable(second)).toStrictEqual(publishable(first));
      expect([second.labels[0], second.labels.at(-1)]).toEqual([-1, -1]);
    },
  );

  it('takes no rows, fewer than k, and rows that other methods refuse, all without a word', async () => {
    const flat = { data: new Float32Array(), dims: 2 };
    for (const points of [[], flat, [[null, 1]], [[1, 1]], square(0, 1e-40), [...square(0, 1), [1e99, 0]]]) {
      const result = await fit(points, { k: 5, seed: undefined });
      expect(result).toMatchObject({ clusterCount: 5, warnings: [], privacy: 'differential' });
    }
  });

  it('gives one cluster a cell when k is above the cells', async () => {
    const { clusterCount, warnings } = await fit(rows, { cells: 2, k: 9 });
    expect([clusterCount, warnings.at(-1)]).toEqual([4, expect.stringContaining('only 4')]);
  });

  it('predicts by the cell, on borders and out of bounds too', async () => {
    const steps = [-1, 0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 2];
    const points = steps.flatMap((x) => steps.map((y) => [x, y]));
    const { labels, model, grid } = await fit(points, { bounds: square(0, 0.7), cells: 7, k: 49 });
    const cells = [0, 0, 1, 2, 3, 3, 4, 5, 6, 6, 6];
    expect(Array.from(labels)).toEqual(cells.flatMap((x) => cells.map((y) => grid.labels[7 * x + y])));
    expect((await predict(model, points, { backend })).labels).toEqual(labels);
    const far = await predict(model, [[900, 0.31]], { backend });
    expect(far.labels[0]).toBe(grid.labels[7 * 6 + 3]);
  });

  it('cuts the same grid again for another k', async () => {
    const { grid } = await fit(rows, { k: 1 });
    const { labels } = await predict(choosePeaks(grid, { k: 3 }).model, rows, { backend });
    expect(labels).toEqual((await fit(rows, { k: 3 })).labels);
    expect(groups(labels)).toEqual(groups(truth));
  });

  it('gives the centres in map coordinates', async () => {
    const points = line(5403547.011, 5403547.012, 5403547.019, 5403547.211, 5403547.212);
    const { centers } = await fit(points, {
      bounds: [[5403547, 5403547.3]],
      cells: 30,
      k: 2,
      epsilon: EXACT,
    });
    expect(centers).toEqual([[expect.closeTo(5403547.015, 6)], [expect.closeTo(5403547.215, 6)]]);
  });
});

const onCpu = (points, options) => privatePeaks(points, { backend: 'cpu', bounds, epsilon: 1, ...options });

it('draws its noise from the cryptographic source, and from no other', async () => {
  expect((await onCpu(rows)).grid.counts).not.toEqual((await onCpu(rows)).grid.counts);
  const words = crypto.getRandomValues(new Uint32Array(4096));
  vi.spyOn(crypto, 'getRandomValues').mockImplementation((into) => Object.assign(into, words));
  expect(publishable(await onCpu(rows))).toEqual(publishable(await onCpu(rows)));
});

it('says that a seed voids the guarantee', async () => {
  const { privacy, warnings, grid } = await onCpu(rows, { seed: 0 });
  expect([privacy, warnings]).toEqual(['none', [expect.stringContaining('gives no privacy')]]);
  expect(grid.warnings).toEqual(warnings);
});

it('adds noise of the budget to every cell, less the share that chose the cells', async () => {
  const pile = { data: new Float64Array(2 * 4000), dims: 2 };
  const zeros = async (options) => {
    const shares = [];
    for (let seed = 0; seed < 8; seed++) {
      const { counts } = (await onCpu(pile, { ...options, epsilon: 2, seed })).grid;
      shares.push(mean(counts.map((count) => Number(count === 0))));
    }
    return mean(shares);
  };
  expect(Math.abs((await zeros({ cells: 64 })) - Math.tanh(1))).toBeLessThan(0.008);
  expect(Math.abs((await zeros({})) - Math.tanh(0.95))).toBeLessThan(0.008);
});

it('chooses the cells from a noisy number of rows', async () => {
  const cells = new Set();
  for (let seed = 0; seed < 10; seed++) cells.add((await onCpu(rows.slice(0, 60), { seed })).grid.cells);
  expect(cells.size).toBeGreaterThan(1);
});

it.each([
  [{ epsilon: undefined }, '"epsilon" is needed'],
  [{ epsilon: Infinity }, '"epsilon" must be'],
  [{ epsilon: 0 }, '"epsilon" must be'],
  [{ bounds: undefined }, '"bounds" is needed'],
  [{ bounds: square(1, 1) }, '"bounds" must be'],
  [{ bounds: square(0, Infinity) }, '"bounds" must be'],
  [{ bounds: new Array(7).fill([0, 1]) }, 'at most 6'],
  [{ bounds: [[0, 1]] }, '2 columns, but "bounds" has 1'],
  [{ scale: 'zscore' }, '"scale" must be'],
  [{ invalid: 'error' }, 'only with diagnose'],
  [{ cells: 4000 }, 'Lower it'],
])('refuses %j', (options, message) => expect(onCpu(rows, options)).rejects.toThrow(message));

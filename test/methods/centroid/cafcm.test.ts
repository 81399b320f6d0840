import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { adjustedRandIndex, cafcm, kMeans, predict } from '../../../src/index.ts';
import { sum } from '../../../src/math/statistics.ts';
import { Agreement, alignment } from '../../../src/methods/centroid/cafcm/agreement.ts';
import { judge } from '../../../src/methods/centroid/cafcm/validity.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { fuzzyMemberships } from '../../support/mixture-oracle.ts';
import { blobs, groups, line } from '../../support/points.ts';

const near = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));
const wide = blobs({ centers: [-3, 0, 3].map((middle) => new Array(40).fill(middle)), count: 90 });

it('aligns as in Example 1 of the thesis', () => {
  const base = Float64Array.of(0.8, 0.1, 0.1, 0.9, 0.1, 0, 0, 0.9, 0.1, 0.1, 0.1, 0.8);
  const other = Float32Array.of(0.6, 0.4, 0.7, 0.3, 0.1, 0.9, 0.1, 0.9);
  expect(Array.from(alignment(base, other, 4))).toEqual(near([1.35, -0.09, -0.15, 0.57, -0.2, 0.52], 1.8));
});

it('takes the vote of a partition whose centres coincide', () => {
  const agreement = new Agreement(2, 2);
  agreement.add(Float32Array.of(1, 0, 0, 1));
  agreement.add(Float32Array.of(0, 0.5, 0.5, 1, 0, 0));
  expect(Array.from(agreement.tally)).toEqual(near([2, 0, 0, 2], 9));
});

it('refuses a range that is upside down, work that would take hours, and the model of another method', async () => {
  await expect(cafcm(wide.rows, { minClusters: 9 })).rejects.toThrow('"minClusters" is 9');
  const many = { data: Float32Array.from({ length: 5000 }, (_, row) => row), dims: 1 };
  await expect(cafcm(many, { maxClusters: 5000 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  const { model } = await kMeans(wide.rows, { k: 2 });
  await expect(cafcm.memberships(model, wide.rows)).rejects.toMatchObject({ code: 'INVALID_MODEL' });
});

it.each(['peb', 'pcr', 'xb', 'sc'] as const)('ranks its members by %s, best first', async (index) => {
  const { members, centers } = await cafcm(wide.rows, { index, maxClusters: 4, dims: 10, projections: 4 });
  const ranked = members.toSorted((a, b) => a.rank - b.rank);
  const costs = ranked.map((member) => (index === 'pcr' ? -member.index : member.index));
  expect(costs).toEqual(costs.toSorted((a, b) => a - b));
  expect(centers).toHaveLength(ranked[0].k);
});

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (rows, options) => cafcm(rows, { backend, projections: 3, ...options });

  it('computes each index by its definition', async () => {
    const [values, centers] = [
      [0, 1, 3, 7, 8, 12],
      [1, 7, 11],
    ];
    const squares = values.map((value) => centers.map((center) => (value - center) ** 2));
    const shares = squares.map((own) =>
      own.includes(0) ? own.map((square) => Number(square === 0)) : fuzzyMemberships(own, 2),
    );
    const spreads = centers.map((_, j) => sum(values.map((_, i) => shares[i][j] ** 2 * squares[i][j])));
    const expected = {
      peb: -sum(shares.flat().map((share) => share * Math.log(share || 1))) / (6 * Math.log(3)),
      pcr: (sum(shares.flat().map((share) => share ** 2)) / 2 - 1) / 2,
      xb: sum(spreads) / (6 * 16),
      sc: sum([136, 52, 116].map((apart, j) => spreads[j] / apart / sum(shares.map((own) => own[j])))),
    };
    const partition = {
      centers: Float32Array.from(centers),
      fuzziness: 2,
      cost: 0,
      iterations: 1,
      converged: true,
    };
    for (const name of ['peb', 'pcr', 'xb', 'sc'] as const) {
      const points = pointSet(Float32Array.from(values), 1);
      const { index } = await onEngine(backend, (engine) => judge(engine, points, partition, name));
      expect(index, name).toBeCloseTo(expected[name], 5);
    }
  });

  it('counts the clusters in projections, and gives new points the same memberships', async () => {
    const { labels, memberships, model } = await fit(wide.rows, { maxClusters: 4, dims: 20 });
    expect(adjustedRandIndex(labels, wide.truth)).toBe(1);
    expect(sum(memberships)).toBeCloseTo(90, 4);
    const holed = [wide.rows[0].with(0, Number.NaN), ...wide.rows];
    const again = await cafcm.memberships(model, holed, { backend, invalid: 'skip' });
    expect(Array.from(again.labels)).toEqual([-1, ...labels]);
    expect(Array.from(again.memberships.subarray(3))).toEqual(near(memberships, 5));
  });

  it('gives centres in map coordinates', async () => {
    const rows = [0.01, 0.02, 0.21, 0.22].map((y) => [512700, 5403547 + y]);
    const { centers } = await fit(rows, { k: 2 });
    expect(centers.map(([, y]) => y).sort()).toEqual(near([5403547.015, 5403547.215], 4));
  });

  it('warns when k is above the distinct points', async () => {
    const { labels, warnings } = await fit(line(1, 1, 1, 5, 5), { k: 3 });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(warnings.join()).toContain('only 2');
  });

  it('clusters directions with the cosine metric', async () => {
    const rows = [
      [1, 0],
      [100, 1],
      [0, 1],
      [1, 100],
    ];
    const { labels, model } = await fit(rows, { k: 2, metric: 'cosine' });
    expect(groups(labels)).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect((await predict(model, [[0.1, 9]], { backend })).labels[0]).toBe(labels[2]);
    await expect(fit([...rows, [0, 0]], { k: 2, metric: 'cosine' })).rejects.toThrow('row 4');
  });
});

import { describe, expect, it } from 'vitest';
import { dunnIndex } from '../../src/index.ts';
import { mean, sum } from '../../src/math/statistics.ts';
import { BACKENDS } from '../support/engines.ts';
import { DISTANCES } from '../support/oracle.ts';
import { blobs, line } from '../support/points.ts';

const ESTIMATES = ['alpha', 'alphaN', 'i', 'in', 'qms', 'beps'];
const CENTERS = [
  [0, 0],
  [12, 0],
  [0, 15],
];
const { rows, truth } = blobs({ centers: CENTERS, count: 150 });

/** The definitions, word for word. */
function plainIndex(points, labels, { between = 1, within = 1, metric = 'euclidean' } = {}) {
  const clusters = [...new Set(labels)].map((label) => points.filter((_, row) => labels[row] === label));
  const table = (from, to) => from.map((x) => to.map((y) => DISTANCES[metric](x, y)));
  const all = (from, to) => table(from, to).flat();
  const middle = (cluster) => [cluster[0].map((_, column) => mean(cluster.map((x) => x[column])))];
  const reach = (from, to) => Math.max(...table(from, to).map((distances) => Math.min(...distances)));
  const gap = [
    (a, b) => Math.min(...all(a, b)),
    (a, b) => Math.max(...all(a, b)),
    (a, b) => mean(all(a, b)),
    (a, b) => all(middle(a), middle(b))[0],
    (a, b) => mean([...all(a, middle(b)), ...all(b, middle(a))]),
    (a, b) => Math.max(reach(a, b), reach(b, a)),
  ][between - 1];
  const width = [
    (a) => Math.max(...all(a, a)),
    (a) => sum(all(a, a)) / (a.length * (a.length - 1) || 1),
    (a) => 2 * mean(all(a, middle(a))),
  ][within - 1];
  const gaps = clusters.flatMap((a, index) => clusters.slice(0, index).map((b) => gap(a, b)));
  return Math.min(...gaps) / Math.max(...clusters.map(width));
}

function indexOfSkeleton({ skeleton }, options) {
  const pick = (list) => Array.from(skeleton, (row) => list[row]);
  return plainIndex(pick(rows), pick(truth), options);
}

describe.each(BACKENDS)('on %s', (backend) => {
  const detailsOf = (options) => dunnIndex(rows, truth, { backend, details: true, ...options });

  it('gives all 18 indices, with a point that is alone', async () => {
    const [points, labels] = [rows.with(0, [30, 30]), truth.with(0, 3)];
    for (const between of [1, 2, 3, 4, 5, 6]) {
      for (const within of [1, 2, 3]) {
        const options = { between, within };
        const value = await dunnIndex(points, labels, { backend, ...options });
        expect(value / plainIndex(points, labels, options), `${between}${within}`).toBeCloseTo(1, 5);
      }
    }
  });

  it(`names its pairs by the caller's rows`, async () => {
    const points = line(Number.NaN, 5, 0, 2, 10, 14);
    const options = { backend, invalid: 'skip', details: true };
    const parts = {
      value: 2,
      separation: 8,
      diameter: 4,
      exact: true,
      closestPair: [3, 4],
      widestPair: [4, 5],
    };
    expect(await dunnIndex(points, [0, -1, 0, 0, 1, 1], options)).toEqual(parts);
    expect(await dunnIndex(points, [0, -1, 0, 0, 1, 1], { ...options, method: 'alpha' })).toEqual({
      ...parts,
      skeleton: Int32Array.of(2, 3, 4, 5),
    });
  });

  it.each(ESTIMATES)(
    '%s gives the index of its skeleton, which refining brings down to the truth',
    async (method) => {
      const options = { method, count: 4, maxIterations: 4 };
      const rough = await detailsOf({ ...options, refine: false });
      expect(rough.exact).toBe(false);
      expect(rough.skeleton.length).toBeLessThan(36);
      expect(rough.value).toBeCloseTo(indexOfSkeleton(rough), 5);
      expect((await detailsOf(options)).value).toBeCloseTo(plainIndex(rows, truth), 5);
    },
  );

  it.each(['i', 'in'])('%s traces its estimates, and stops when they settle', async (method) => {
    for (const between of [1, 2]) {
      const grown = await detailsOf({ method, between, patience: 3, refine: false });
      const { trace, rounds, value } = grown;
      const settles = (_, at) => {
        const window = trace.slice(at - 3, at + 1);
        return at >= 3 && Math.max(...window) - Math.min(...window) <= 0.001 * trace[at];
      };
      expect([trace.findIndex(settles), trace.length]).toEqual([rounds - 2, rounds - 1]);
      expect(trace.at(-1)).toBeCloseTo(value, 5);
      expect(value).toBeCloseTo(indexOfSkeleton(grown, { between }), 5);
    }
  });

  it.each(['exact', ...ESTIMATES])('%s takes duplicates and lone points', async (method) => {
    const of = (points, labels) => dunnIndex(points, labels, { backend, method, count: 2 });
    expect(await of(line(1, 1, 1, 5), [0, 0, 0, 1])).toBe(Infinity);
    expect(await of(line(1, 1, 1, 1), [0, 0, 0, 1])).toBe(0);
    expect(await of(line(0, 1, 1, 5), [0, 0, 1, 1])).toBe(0);
  });
});

it.each(['cosine', 'manhattan', 'chebyshev', 'haversine'])('measures by %s', async (metric) => {
  for (const options of [{ metric }, { metric, between: 3, within: 2 }]) {
    const expected = plainIndex(rows, truth, options);
    expect(await dunnIndex(rows, truth, options)).toBeCloseTo(expected, 4);
  }
});

it('keeps the digits of a gap that is tiny beside the coordinates', async () => {
  expect((await dunnIndex(line(0, 100, 100.001, 200), [0, 0, 1, 1])) * 1e5).toBeCloseTo(1, 6);
});

it('stays exact where a first guess bounds the search', async () => {
  const large = blobs({ centers: CENTERS.slice(1), count: 4200, spread: 4 });
  let [separation, diameter] = [Infinity, 0];
  large.rows.forEach(([x, y], row) => {
    for (let other = 0; other < row; other++) {
      const distance = Math.hypot(x - large.rows[other][0], y - large.rows[other][1]);
      if (large.truth[other] === large.truth[row]) diameter = Math.max(diameter, distance);
      else separation = Math.min(separation, distance);
    }
  });
  expect((await dunnIndex(large.rows, large.truth)) / (separation / diameter)).toBeCloseTo(1, 5);
});

it('sizes a skeleton by a share, of all points or of each cluster', async () => {
  const sizeOf = async (options) =>
    (await dunnIndex(rows, truth, { method: 'alpha', details: true, ...options })).skeleton.length;
  expect(await sizeOf({ share: 0.1 })).toBe(45);
  expect(await sizeOf({ share: 0.1, perCluster: true })).toBe(15);
  expect(await sizeOf({ share: 0.001 })).toBe(6);
});

it('never estimates an index that needs only means', async () => {
  const options = { between: 5, within: 3, details: true };
  expect(await dunnIndex(rows, truth, { ...options, method: 'alpha', count: 2 })).toEqual(
    await dunnIndex(rows, truth, options),
  );
});

it.each([
  [{ method: 'in', within: 2 }, /"method"/],
  [{ count: 5, share: 0.1 }, /"share"/],
  [{ perCluster: true }, /needs "share"/],
  [{ between: 7 }, /"between"/],
  [{ between: 4, metric: 'cosine' }, /no mean/],
])('refuses %j', (options, message) => expect(dunnIndex(rows, truth, options)).rejects.toThrow(message));

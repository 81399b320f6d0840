import { describe, expect, it, vi } from 'vitest';
import { DeviceContext } from '../../src/backend/context.ts';
import { hostPass } from '../../src/backend/cpu/host-pass.ts';
import { findNeighbors } from '../../src/backend/passes/neighbors/neighbors.ts';
import { QuantizedVectors } from '../../src/backend/passes/quantized-neighbors/vectors.ts';
import { pairDistance, pointSet, selectRows } from '../../src/data/point-set.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine } from '../support/engines.ts';

const tuned = (tuning) => ({ backend: 'cpu', context: new DeviceContext(undefined, tuning) });
const DENSE = tuned({ traversal: 'dense' });

function generate(count, dims, value, metric) {
  const random = new Random(count);
  const data = new Float32Array(count * dims).map((_, at) => value(random, Math.floor(at / dims), at % dims));
  return pointSet(data, dims, metric);
}

const noise = (random) => random.normal();

/** Compares with the dense tiles and with f64, and gives the share of the queries that quantised vectors settled. */
async function settledShare(points, count, queries, where = 'cpu') {
  const refine = vi.spyOn(QuantizedVectors.prototype, 'refine');
  const [found, dense] = [
    await onEngine(where, (engine) => findNeighbors(engine, points, count, queries)),
    await onEngine(DENSE, (engine) => findNeighbors(engine, points, count, queries)),
  ];
  expect(found.indices.findIndex((row, at) => row !== dense.indices[at])).toBe(-1);
  expect(found.distances.findIndex((distance, at) => distance !== dense.distances[at])).toBe(-1);

  const asking = queries?.data ? queries : points;
  const rows = queries instanceof Uint32Array ? queries : sequence(asking.count);
  for (const row of rows.subarray(-4)) {
    const truth = Float64Array.from(sequence(points.count), (other) =>
      asking === points && other === row ? Infinity : pairDistance(points, other, row, asking),
    ).sort();
    const error = Math.abs(found.distances[(row + 1) * count - 1] - truth[count - 1]);
    const underflow = 2 ** -60 * points.extent;
    expect(error).toBeLessThanOrEqual(2 ** -23 * (points.dims + 4) * truth[count - 1] + underflow);
  }
  const [pilots, all] = refine.mock.settledResults;
  refine.mockRestore();
  expect(pilots).toBeDefined();
  return all ? 1 - all.value.unsure.length / rows.length : 0;
}

describe('neighbours shortlisted by quantised vectors', () => {
  it.each([
    ['noise', 17, noise],
    ['blobs', 64, (random, row, column) => 4 * Math.sin((row % 9) * column) + random.normal()],
    ['points far from the origin', 33, (random) => 1e5 + random.normal()],
    ['huge points', 20, (random) => 1e30 * random.normal()],
    ['tiny points', 20, (random) => 1e-28 * random.normal()],
    ['columns of unequal spread', 24, (random, _, column) => random.normal() / 2 ** column],
    ['sparse rows', 90, (random) => (random.uniform() < 0.1 ? random.uniform() : 0)],
    ['rows along a line', 18, (random, row) => row + random.uniform()],
    ['a few far outliers', 21, (random, row) => random.normal() * (row % 70 === 1 ? 1e9 : 1)],
  ])('settle nearly all of %s, to the bit', async (_, dims, value) => {
    expect(await settledShare(generate(1403, dims, value), 6)).toBeGreaterThan(0.9);
  });

  it('settle noise in 2,000 columns', async () => {
    expect(await settledShare(generate(2500, 2000, noise), 2, sequence(70))).toBeGreaterThan(0.9);
  });

  it.each([
    ['heavy tails', (random) => random.normal() / random.normal()],
    ['a pile of copies', (random, row, column) => (row % 4 === 0 ? column : 9 * random.normal())],
    ['a lattice, full of ties', (random) => random.below(4)],
    ['a knot far finer than a step', (random, row) => random.normal() * (row % 4 === 0 ? 1e-6 : 1)],
    ['knots about a step wide', (random, row) => random.normal() * (row % 4 ? 1 : 2 ** -(4 + (row % 11)))],
    ['a knot whose squares underflow', (random, row) => random.normal() * (row % 4 === 1 ? 1e-25 : 1)],
  ])('leave to the search what they cannot prove of %s', async (_, value) => {
    const share = await settledShare(generate(1500, 19, value), 7);
    expect(share).toBeGreaterThan(0.5);
    expect(share).toBeLessThan(1);
  });

  it.each([
    ['one point many times', () => 3],
    ['tight clusters far apart', (random, row) => 1e5 * (row % 3) + random.normal()],
    ['rows that all tie', (_, row, column) => Number(row % 40 === column)],
  ])('give way after the first queries on %s', async (_, value) => {
    expect(await settledShare(generate(900, 40, value), 5)).toBe(0);
  });

  it.each([1, 20])(
    'serve %i neighbours of other queries, near and far, and of chosen rows',
    async (count) => {
      const points = generate(3500, 25, noise);
      const queries = generate(331, 25, (random, row) => random.normal() * (row % 5 === 0 ? 1e3 : 1));
      expect(await settledShare(points, count, queries)).toBeCloseTo(0.8, 1);
      expect(await settledShare(points, count, selectRows(points, sequence(64)))).toBe(1);
      expect(await settledShare(points, count, new Random(1).sample(3500, 301))).toBeGreaterThan(0.99);
    },
  );

  it.each([1, 3])('serve cosine distances on %i threads', async (threads) => {
    const { data } = generate(5000, 32, noise);
    for (let start = 0; start < data.length; start += 32) {
      const row = data.subarray(start, start + 32);
      const length = Math.hypot(...row);
      row.set(row.map((value) => value / length));
    }
    const points = pointSet(data, 32, 'cosine');
    expect(await settledShare(points, 10, undefined, tuned({ threads }))).toBeGreaterThan(0.99);
  });

  // A step is 1 here, since most points are 32,500 / 1.25 from the origin or on it.
  it.each([17, 64, 900])('are unsure where rounding misleads them most, in %i columns', async (dims) => {
    const [query, nearest, decoys] = [1, 2, [3, 4, 5, 6]];
    const points = generate(128, dims, (_, row, column) => {
      // A hair from the query, but a whole step away in every column of the quantised vector.
      if (row === nearest) return 10.51;
      if (row === query) return 10.49;
      // Farther, but with smaller gaps: the last just below that of the nearest.
      if (decoys.includes(row)) return row > 4 && column >= 7 - row ? 10.53 : 10.45;
      return column === row % 16 ? 32500 / 1.25 : 0;
    });
    const shortlist = hostPass('test', async (cpu) => {
      const quantized = new QuantizedVectors(cpu, decoys.length, points);
      await quantized.quantize(sequence(128), [0, 0]);
      await quantized.meet(sequence(128), [[0, 128, 0, 128]], false, [0, 0]);
      const { pairs, unsure } = await quantized.refine(Uint32Array.of(query), 1, [0, 0]);
      return [pairs[0], [...unsure]];
    });
    const [listed, unsure] = await onEngine('cpu', shortlist);
    expect(decoys).toContain(listed);
    expect(unsure).toEqual([query]);
  });
});

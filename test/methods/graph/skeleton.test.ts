import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, cut, predict, skeleton } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const KNOTS = [
  [0, 0],
  [3, 0.5],
  [1, 4],
  [5, 5],
];
const CLOUD = blobs({ centers: KNOTS, count: 200, spread: 1.2 }).rows.map((row) => row.map(Math.fround));
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** An edge's weight, straight from its definition. */
function plainWeight(low, high, { weight, tubeRadius = 'mean' }) {
  const ranked = CLOUD.map((row) =>
    [0, 1, 2, 3].sort((a, b) => distance(row, KNOTS[a]) - distance(row, KNOTS[b])),
  );
  const cell = (knot) => CLOUD.filter((_, row) => ranked[row][0] === knot);
  const [start, end] = [KNOTS[low], KNOTS[high]];
  const length = distance(start, end);
  const support = ranked.filter((order) => [low, high].every((knot) => order.indexOf(knot) < 2)).length;
  if (weight === 'voronoi') return support / (CLOUD.length * length);
  const spreads = KNOTS.map((knot, at) =>
    Math.sqrt(total(cell(at).map((row) => distance(row, knot) ** 2)) / (cell(at).length - 1)),
  );
  const places = [...cell(low), ...cell(high)].flatMap((row) => {
    const place =
      total([0, 1].map((axis) => (row[axis] - start[axis]) * (end[axis] - start[axis]))) / length ** 2;
    const adaptive = spreads[low] + (spreads[high] - spreads[low]) * Math.min(1, Math.max(0, place));
    const radius = { mean: total(spreads) / 4, adaptive }[tubeRadius] ?? tubeRadius;
    return weight === 'face' || distance(row, start) ** 2 - (place * length) ** 2 <= radius ** 2
      ? [place]
      : [];
  });
  const middle = total(places) / places.length;
  const deviation = Math.sqrt(total(places.map((place) => (place - middle) ** 2)) / (places.length - 1));
  const bandwidth = 1.0592 * deviation * places.length ** -0.2;
  const density = (at) =>
    total(places.map((place) => Math.exp(-(((place - at) / bandwidth) ** 2) / 2))) /
    (Math.sqrt(2 * Math.PI) * CLOUD.length * bandwidth * length);
  return weight === 'face'
    ? density(0.5)
    : Math.min(...Array.from({ length: 33 }, (_, at) => density(at / 32)));
}

describe.each(BACKENDS)('skeleton on %s', (backend) => {
  it.each([
    { weight: 'voronoi' },
    { weight: 'face' },
    { weight: 'tube' },
    { weight: 'tube', tubeRadius: 'adaptive' },
    { weight: 'tube', tubeRadius: 0.7 },
  ])('weighs the edges of given knots: %j', async (options) => {
    const { edges, knots } = await skeleton(CLOUD, { k: 2, knots: KNOTS, ...options, backend });
    expect(knots).toEqual(KNOTS);
    expect(edges.from.length).toBeGreaterThan(3);
    edges.weights.forEach((weight, edge) => {
      expect(weight / plainWeight(edges.from[edge], edges.to[edge], options)).toBeCloseTo(1, 8);
    });
  });

  it('gives a tree that cuts to any k, with heights below the greatest weight', async () => {
    const two = await skeleton(CLOUD, { k: 2, linkage: 'single', backend });
    const five = await skeleton(CLOUD, { k: 5, linkage: 'single', backend });
    expect(cut(two.tree, { k: 5 }).labels).toEqual(five.labels);
    const [first, second] = two.edges.weights.toSorted().reverse();
    expect(two.tree.merges[2]).toBe(0);
    expect(two.tree.merges[6]).toBeCloseTo(first - second, 12);
    expect(five.boundary).toContain(1);
    five.boundary.forEach((flag, row) => {
      const [near, next] = five.nearestKnots.subarray(2 * row).map((knot) => five.knotLabels[knot]);
      expect([near, flag]).toEqual([five.labels[row], Number(near !== next)]);
    });
  });

  it.each(['average', 'single'])('joins the nearest parts where no edge does, by %s', async (linkage) => {
    const { rows, truth } = blobs({ centers: [0, 200, 240].map((x) => [x, 0]), count: 300 });
    const parts = await skeleton(rows, { linkage, backend });
    expect(Array.from(parts.labels)).toEqual(truth);
    expect(Array.from(cut(parts.tree, { k: 2 }).labels)).toEqual(truth.map(Math.sign));
  });

  it('drops small and repeated knots', async () => {
    const result = await skeleton([...CLOUD, [40, 40]], { knots: [...KNOTS, [0, 0], [40, 40]], backend });
    expect([result.knots, total(result.knotSizes)]).toEqual([KNOTS, 201]);
  });

  it('leaves the most isolated points out', async () => {
    const { labels, tree } = await skeleton([[40, 40], ...CLOUD], { k: 2, denoise: 0.1, backend });
    expect([labels[0], labels.filter((label) => label < 0).length]).toEqual([-1, 20]);
    expect(cut(tree, { k: 2 }).labels).toEqual(labels);
  });

  it('takes very few points, and predicts', async () => {
    const { labels, model } = await skeleton(line(0, 1, 2, 10, 11, 12), { k: 2, backend });
    expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1, 1]);
    expect(Array.from((await predict(model, line(1.5, 9), { backend })).labels)).toEqual([0, 1]);
    const few = await skeleton(line(1, 1, 1, 5, 5), { k: 3, weight: 'tube', backend });
    expect([groups(few.labels).length, few.warnings.join()]).toEqual([2, expect.stringContaining('only 2')]);
  });

  it.each([1e-25, 1e25])('is the same at a scale of %d', async (scale) => {
    const options = { k: 3, weight: 'face', backend };
    const scaled = CLOUD.map((row) => row.map((value) => value * scale));
    expect((await skeleton(scaled, options)).labels).toEqual((await skeleton(CLOUD, options)).labels);
  });
});

it('skeleton fits knots and finds noise on samples', async () => {
  const { rows, truth } = blobs({ centers: [0, 20].map((x) => [x, 0]), count: 6000 });
  const { labels } = await skeleton(rows, { k: 2, sampleSize: 1000, denoise: 0.05, backend: 'cpu' });
  const kept = (_, row) => labels[row] >= 0;
  expect(adjustedRandIndex(labels.filter(kept), truth.filter(kept))).toBe(1);
  const strays = rows.filter((_, row) => labels[row] < 0).map(([x, y]) => Math.hypot(x > 10 ? x - 20 : x, y));
  expect([strays.length, Math.min(...strays) > 2]).toEqual([300, true]);
});

it('skeleton refuses knots that it cannot use', async () => {
  await expect(skeleton(CLOUD, { k: 5, knots: 4 })).rejects.toThrow('fewer than "k"');
  await expect(skeleton(CLOUD, { knots: [[1, 2, 3]] })).rejects.toThrow('"knots" cannot be used');
  await expect(skeleton(uniform(20_000, 2), { knots: 15_000, backend: 'cpu' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  });
});

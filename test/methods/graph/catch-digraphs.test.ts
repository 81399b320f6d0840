import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, catchDigraphs, predict, silhouette } from '../../../src/index.ts';
import { edgeWeights } from '../../../src/methods/graph/catch-digraphs/envelope.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const { rows, truth } = blobs({ centers: [0, 15, 30].map((x) => [x, 0]), count: 150 });
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe.each(BACKENDS)('catchDigraphs on %s', (backend) => {
  it('gives each point the radius of greatest excess', async () => {
    const { radii, delta } = await catchDigraphs(rows, { radii: 'ks', expectedDensity: 0.05, backend });
    expect(delta).toBe(0.05);
    rows.forEach((row, at) => {
      const sorted = rows.map((other) => distance(row, other)).sort((a, b) => a - b);
      const excess = sorted.map((radius, place) => (place + 1) / rows.length - 0.05 * radius ** 2);
      expect(radii[at]).toBeCloseTo(sorted[excess.indexOf(Math.max(...excess))], 4);
    });
  });

  it.each(['rk', 'ks'])('describes the balls that it keeps, with radii %s', async (radii) => {
    const result = await catchDigraphs(rows, { radii, backend });
    expect(adjustedRandIndex(result.labels, truth)).toBe(1);
    const inside = result.centers.map((center, ball) =>
      rows.map((row) => distance(row, center) <= result.ballRadii[ball] + 1e-5),
    );
    expect(inside.map((flags) => flags.filter(Boolean).length)).toEqual(Array.from(result.ballCounts));
    expect(Array.from(result.outside, (flag) => 1 - flag)).toEqual(
      rows.map((_, row) => inside.filter((flags) => flags[row]).length),
    );
    expect(result.ballRows.map((row) => result.labels[row])).toEqual(result.ballLabels);
  });

  it('scores each number of centres by the silhouette of its labels', async () => {
    const options = { radii: 'ks', expectedDensity: 0.1, backend };
    const { silhouettes } = await catchDigraphs(rows, options);
    expect(silhouettes.length).toBeGreaterThan(4);
    for (let k = 2; k <= silhouettes.length; k++) {
      const { labels } = await catchDigraphs(rows, { ...options, k });
      expect(silhouettes[k - 1]).toBeCloseTo(await silhouette(rows, labels, { backend: 'cpu' }), 5);
    }
  });

  it('chains balls along two lines, and predicts', async () => {
    const lines = Array.from({ length: 120 }, (_, row) => [row >> 1, 12 * (row % 2)]);
    const { labels, model } = await catchDigraphs(lines, { radii: 'ks', shape: 'connected', backend });
    expect(groups(labels).map((members) => members.map((row) => row % 2))).toEqual([
      Array(60).fill(0),
      Array(60).fill(1),
    ]);
    expect((await predict(model, [[30.5, 11]], { backend })).labels[0]).toBe(labels[1]);
  });

  it('is not moved by copies, a constant column or the scale', async () => {
    const { radii } = await catchDigraphs(rows, { backend });
    const scale = 2 ** 80;
    const padded = [...rows, ...rows].map(([x, y]) => [x * scale, 7, y * scale]);
    const result = await catchDigraphs(padded, { backend });
    for (const [at, radius] of radii.entries()) expect(result.radii[at] / scale).toBeCloseTo(radius, 4);
    expect(result.labels.subarray(150)).toEqual(result.labels.subarray(0, 150));
  });

  it('labels all rows from a sample', async () => {
    const { labels, radii } = await catchDigraphs(rows, { radii: 'ks', sampleSize: 90, backend });
    expect([adjustedRandIndex(labels, truth), radii.filter((radius) => radius >= 0).length]).toEqual([1, 90]);
  });

  it('says when the points are too few to test, and tells piles apart', async () => {
    const few = line(0, 1, 2, 10, 11, 12);
    const { clusterCount, warnings } = await catchDigraphs(few, { backend });
    expect([clusterCount, warnings.join()]).toEqual([1, expect.stringContaining('"minBall"')]);
    expect(groups((await catchDigraphs(few, { radii: 'ks', backend })).labels)).toHaveLength(2);
    const piles = Array.from({ length: 100 }, (_, row) => [row % 2, row % 2]);
    for (const radii of ['rk', 'ks'])
      expect((await catchDigraphs(piles, { radii, backend })).clusterCount).toBe(2);
  });
});

it('catchDigraphs weighs a pair by the overlap of two balls', () => {
  const overlaps = {
    1: (shift) => 1 - shift / 2,
    2: (shift) => (2 * Math.acos(shift / 2) - shift * Math.sqrt(1 - shift ** 2 / 4)) / Math.PI,
    3: (shift) => 1 - (3 * shift) / 4 + shift ** 3 / 16,
  };
  for (const [dims, overlap] of Object.entries(overlaps)) {
    const weights = edgeWeights(Number(dims), 1);
    for (const cell of [0, 500, 1023]) expect(weights[cell] * overlap((cell + 0.5) / 1024)).toBeCloseTo(1, 5);
  }
  expect(edgeWeights(20_000, 1).at(-1)).toBe(Math.fround(1e30));
});

it('catchDigraphs refuses options that conflict and too large a sample, and warns of many columns', async () => {
  const fit = (points, options) => catchDigraphs(points, { ...options, backend: 'cpu' });
  await expect(fit(rows, { k: 2, shape: 'connected' })).rejects.toThrow('"k"');
  await expect(fit(rows, { expectedDensity: 1 })).rejects.toThrow('"expectedDensity"');
  await expect(fit(rows, { minBall: 20, maxBall: 10 })).rejects.toThrow('"minBall"');
  await expect(fit(uniform(20_000, 2), { sampleSize: 20_000 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  expect((await fit(uniform(30, 11), {})).warnings.join()).toContain('11 columns');
});

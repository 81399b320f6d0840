import { describe, expect, it } from 'vitest';
import { dominantSets } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const CENTERS = Array.from({ length: 20 }, (_, i) => [20 * (i % 5), 20 * Math.floor(i / 5)]);
const { rows, truth } = blobs({ centers: CENTERS, count: 600 });
const TRIPLES = line(0, 1, 2, 10, 11, 12);

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (points, options) => dominantSets(points, { backend, ...options });

  it('finds twenty blobs unaided, each around its seed', async () => {
    const { labels, seeds, sample } = await fit(rows);
    expect(groups(labels)).toEqual(groups(truth));
    expect(seeds.map((seed) => [...new Set(seed.map((row) => labels[row]))])).toEqual(
      CENTERS.map((_, i) => [i]),
    );
    expect(sample).toBeUndefined();
  });

  it('takes the scale and the density from their definitions', async () => {
    const values = rows.slice(0, 50).map(([x]) => x);
    const distances = values.map((x, i) =>
      values.filter((_, j) => j !== i).map((other) => Math.abs(x - other)),
    );
    const mean = (list) => list.reduce((total, value) => total + value) / list.length;
    const similar = (list, scale) => list.map((distance) => Math.exp(-distance / scale));
    const deviation = (list) => Math.sqrt(mean(list.map((value) => value ** 2)) - mean(list) ** 2);
    const unit = mean(distances.flat());
    let expected = unit;
    while (deviation(similar(distances.flat(), expected)) > 0.07) expected += unit;

    const { sigma, density } = await fit(line(...values), { maxDeviation: 0.07, neighborPercent: 9 });
    expect(sigma / expected).toBeCloseTo(1, 5);
    for (const [row, own] of distances.entries())
      expect(density[row]).toBeCloseTo(mean(similar(own.sort((a, b) => a - b).slice(0, 5), expected)), 5);
  });

  it('drops a link that passes over as many points as the reach', async () => {
    expect((await fit(TRIPLES, { reach: 2 })).parent[3]).toBe(-1);
    expect((await fit(TRIPLES, { reach: 3 })).parent[3]).toBe(2);
  });

  it('clusters through a sample, in the rows of the caller', async () => {
    const { labels, seeds, sample, parent } = await fit([[0, null], ...rows], {
      sampleSize: 400,
      invalid: 'skip',
    });
    expect(groups(labels)).toEqual(groups([-1, ...truth]));
    expect(sample).toHaveLength(400);
    const sampled = new Set(sample);
    expect(seeds.every((seed, label) => seed.every((row) => sampled.has(row) && labels[row] === label))).toBe(
      true,
    );
    expect(parent.every((to, row) => to < 0 || (sampled.has(to) && labels[to] === labels[row]))).toBe(true);
  });

  it('tells two grids apart although they mirror each other, in any row order', async () => {
    const grids = Array.from({ length: 18 }, (_, i) => [(i % 3) + (i < 9 ? 0 : 12), Math.floor(i / 3) % 3]);
    for (let seed = 0; seed < 5; seed++) {
      const shuffled = new Random(seed).shuffle([...grids]);
      expect(groups((await fit(shuffled, { reach: 8 })).labels)).toEqual(
        groups(shuffled.map(([x]) => +(x > 5))),
      );
    }
  });

  it('parts two equal piles of duplicates', async () => {
    const piles = Array.from({ length: 100 }, (_, row) => row % 2);
    expect(groups((await fit(line(...piles))).labels)).toEqual(groups(piles));
  });

  it.each([2 ** -80, 2 ** 100])('is the same at a scale of %d', async (factor) => {
    const scaled = TRIPLES.map(([x]) => [x * factor]);
    expect((await fit(scaled, { reach: 2 })).labels).toEqual((await fit(TRIPLES, { reach: 2 })).labels);
  });

  it('labels an outlier that is similar to nothing', async () => {
    const { labels } = await fit([...rows.slice(0, 300), [1e20, 0]], { maxDeviation: 1 });
    expect(Math.min(...labels)).toBe(0);
  });
});

it('refuses a sample that it could not finish', () =>
  expect(dominantSets(uniform(120_000, 1), { sampleSize: 120_000, backend: 'cpu' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
  }));

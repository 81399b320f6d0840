import { describe, expect, it } from 'vitest';
import { dbscan, euclideanClusters, predict } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const labelsOf = async (result) => Array.from((await result).labels);

describe.each(BACKENDS)('dbscan on %s', (backend) => {
  it('tells core, border and noise apart, and counts the radius and the point itself in', async () => {
    const result = await dbscan(line(20, 0, 1, 2, 3, 10, 11, 12), { radius: 1, minPoints: 3, backend });
    expect(Array.from(result.labels)).toEqual([-1, 0, 0, 0, 0, 1, 1, 1]);
    expect(Array.from(result.core)).toEqual([0, 0, 1, 1, 0, 0, 1, 0]);
    // 3.5 is in reach of a border point only.
    expect(await labelsOf(predict(result.model, line(1.5, 3, 3.5, 12, 20), { backend }))).toEqual([
      0, 0, -1, 1, -1,
    ]);
  });

  it('gives a border point to the nearer cluster, and does not link through it', async () => {
    const rows = line(-2, -1, -1, 0, 4, 7, 9, 9, 10);
    expect(await labelsOf(dbscan(rows, { radius: 4, minPoints: 4, backend }))).toEqual([
      0, 0, 0, 0, 1, 1, 1, 1, 1,
    ]);
  });

  it('counts weights as copies', async () => {
    const options = { radius: 1, minPoints: 4, weights: [3, 1, 4, 1, 1, 0], backend };
    expect(await labelsOf(dbscan(line(0, 1, 10, 20, 21, 11), options))).toEqual([0, 0, 1, -1, -1, 1]);
    const tenths = { radius: 1, minPoints: 1, weights: Array(10).fill(0.1), backend };
    expect((await dbscan(line(...Array(10).fill(5)), tenths)).core).toEqual(new Uint8Array(10).fill(1));
  });

  it('warns when all is noise, and then predicts noise', async () => {
    const { clusterCount, warnings, model } = await dbscan(line(0, 5), { radius: 1, backend });
    expect([clusterCount, warnings.join()]).toEqual([0, expect.stringContaining('"radius"')]);
    expect(await labelsOf(predict(model, line(0), { backend }))).toEqual([-1]);
  });

  it('links across the date line, in metres', async () => {
    const rows = [179.9999, -179.9999, 10, 10.01, 10, 10.01].map((east, row) => [east, [0, 80, 0][row >> 1]]);
    const options = { radius: 200, minPoints: 2, metric: 'haversine', backend };
    expect(await labelsOf(dbscan(rows, options))).toEqual([0, 0, 1, 1, -1, -1]);
  });

  it('resolves centimetres in map coordinates', async () => {
    const rows = [0.01, 0.02, 0.21, 0.22].map((north) => [512700, 5403547 + north]);
    expect(await labelsOf(dbscan(rows, { radius: 0.015, minPoints: 2, backend }))).toEqual([0, 0, 1, 1]);
  });

  it('takes huge neighbourhoods and piles of duplicates', async () => {
    const { data } = uniform(70_000, 3);
    const piles = data.map((_, i) => Math.floor(i / 3) % 2);
    const whole = await dbscan({ data, dims: 3 }, { radius: 2, minPoints: 70_000, backend });
    expect([whole.clusterCount, whole.core.includes(0)]).toEqual([1, false]);
    const { labels } = await dbscan({ data: piles, dims: 3 }, { radius: 1, backend });
    expect(labels.every((label, row) => label === row % 2)).toBe(true);
  });

  it('suggests a radius that finds the clusters, and leaves strays out', async () => {
    const { rows, truth } = blobs({ centers: line(0, 20, 40).map(([x]) => [x, 0]), count: 240 });
    const { labels, core, radius } = await dbscan([...rows, [1e4, 1e4]], { minPoints: 10, backend });
    expect(Array.from(labels)).toEqual([
      ...truth.map((blob, row) => (labels[row] < 0 ? -1 : labels[blob])),
      -1,
    ]);
    expect(core.filter(Boolean).length).toBeGreaterThan(120);
    expect((await dbscan([...rows, [1e4, 1e4]], { minPoints: 10, radius, backend })).labels).toEqual(labels);
  });

  it('suggests a radius that keeps piles apart', async () => {
    const rows = line(...Array(50).fill(0), ...Array(50).fill(1));
    expect(await dbscan(rows, { backend })).toMatchObject({ clusterCount: 2, radius: 0.5 });
    expect(await dbscan(rows.slice(0, 50), { backend })).toMatchObject({ clusterCount: 1 });
  });
});

it.each([
  ['cosine', 0.01, [0, 0, 1, 1]],
  ['manhattan', 1.5, [-1, -1, -1, -1]],
  ['chebyshev', 1, [0, -1, 0, -1]],
])('dbscan measures by %s', async (metric, radius, expected) => {
  const rows = [1, 100, 0, 1].map((x, row) => [x, [0, 1, 1, 100][row]]);
  expect(await labelsOf(dbscan(rows, { metric, radius, minPoints: 2, backend: 'cpu' }))).toEqual(expected);
});

describe.each(BACKENDS)('euclideanClusters on %s', (backend) => {
  const rows = line(0, 10, 11, 20, 21, 22, 30, 31, 32, 33);

  it('numbers clusters from the largest, and drops those of the wrong size', async () => {
    expect(await labelsOf(euclideanClusters(rows, { radius: 1, backend }))).toEqual([
      3, 2, 2, 1, 1, 1, 0, 0, 0, 0,
    ]);
    const sized = await euclideanClusters(rows, { radius: 1, minClusterSize: 2, maxClusterSize: 3, backend });
    expect(Array.from(sized.labels)).toEqual([-1, 1, 1, 0, 0, 0, -1, -1, -1, -1]);
    expect(await labelsOf(predict(sized.model, line(12, 13, 31), { backend }))).toEqual([1, -1, -1]);
  });

  it('says what is wrong with the sizes', async () => {
    const options = { radius: 1, minClusterSize: 5, backend };
    expect((await euclideanClusters(rows, options)).warnings.join()).toContain('1 to 4 points');
    await expect(euclideanClusters(rows, { ...options, maxClusterSize: 4 })).rejects.toThrow(
      '"maxClusterSize"',
    );
  });

  it('follows a chain across every batch, in any row order', async () => {
    const chain = new Random(1).shuffle(Array.from({ length: 10_000 }, (_, x) => [x, 0, 0]));
    expect(
      groups((await euclideanClusters(chain.slice(0, 3), { radius: 0.5, backend })).labels),
    ).toHaveLength(3);
    expect((await euclideanClusters(chain, { radius: 1.5, backend })).clusterCount).toBe(1);
  });
});

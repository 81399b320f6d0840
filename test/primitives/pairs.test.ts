import { describe, expect, it } from 'vitest';
import {
  distanceMatrix,
  distanceTiles,
  kernelDensity,
  nearestDenser,
  nearestNeighbors,
} from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { line, uniform } from '../support/points.ts';

describe.each(BACKENDS)('on %s', (backend) => {
  it('does not cancel far from the origin', async () => {
    const { distances } = await nearestNeighbors(line(-10000.5, -10000, 10000, 10000.5), {
      neighbors: 1,
      backend,
    });
    expect(Array.from(distances)).toEqual([0.5, 0.5, 0.5, 0.5]);
  });

  it('leaves a point out of its own list, but not its copies', async () => {
    const { indices } = await nearestNeighbors(line(3, 3, 3, 8), { neighbors: 2, backend });
    expect(Array.from(indices)).toEqual([1, 2, 0, 2, 0, 1, 0, 1]);
    await expect(nearestNeighbors(line(3, 3, 3, 8), { neighbors: 4, backend })).rejects.toThrow(
      '"neighbors" is 4',
    );
  });

  it('finds 300 neighbours', async () => {
    const rows = line(...Array.from({ length: 1000 }, (_, row) => row));
    const { indices, distances } = await nearestNeighbors(rows, { neighbors: 300, backend });
    const steps = Array.from({ length: 300 }, (_, place) => (place >> 1) + 1);
    expect(Array.from(distances.subarray(500 * 300, 501 * 300))).toEqual(steps);
    expect(Array.from(indices.subarray(500 * 300, 501 * 300))).toEqual(
      steps.map((step, place) => 500 + (place % 2 ? step : -step)),
    );
  });

  it('answers queries, with skipped rows on both sides', async () => {
    const options = { neighbors: 2, queries: line(9, Number.NaN), invalid: 'skip', backend };
    const { indices, distances } = await nearestNeighbors(line(Number.NaN, 0, 5, 10), options);
    expect(Array.from(indices)).toEqual([3, 2, -1, -1]);
    expect(Array.from(distances)).toEqual([1, 4, Number.NaN, Number.NaN]);
  });

  it('counts huge neighbourhoods', async () => {
    const { density } = await kernelDensity(uniform(70_000, 2), { density: 'cutoff', radius: 2, backend });
    expect(new Set(density)).toEqual(new Set([69_999]));
  });

  it('has no seams between batches', async () => {
    const data = new Float32Array(10_000).map((_, row) => row);
    const { density } = await kernelDensity({ data, dims: 1 }, { density: 'cutoff', radius: 1.5, backend });
    expect(Array.from(density)).toEqual([1, ...new Array(9998).fill(2), 1]);
  });

  it('keeps the digits of a long Gaussian sum, and of a faint one', async () => {
    const { data } = uniform(6000, 1);
    data[0] = 9;
    const { density } = await kernelDensity({ data, dims: 1 }, { radius: 2, backend });
    for (const row of [0, 1]) {
      const truth = data.reduce(
        (sum, value, other) => sum + (other === row ? 0 : Math.exp(-(((value - data[row]) / 2) ** 2))),
        0,
      );
      expect(density[row] / truth).toBeCloseTo(1, 5);
    }
  });

  it('measures across the date line and near the pole', async () => {
    const places = [
      [179.9999, 0],
      [-179.9999, 0],
      [10, 80],
      [10.01, 80],
      [10, 0],
      [10.01, 0],
    ];
    const options = { metric: 'haversine', backend };
    const { density } = await kernelDensity(places, { ...options, density: 'cutoff', radius: 200 });
    expect(Array.from(density)).toEqual([1, 1, 1, 1, 0, 0]);
    const { distances } = await nearestNeighbors(places, { ...options, neighbors: 1 });
    expect(Array.from(distances, Math.round)).toEqual([22, 22, 193, 193, 1112, 1112]);
  });

  it('links each point to its nearest denser one, with ties by row', async () => {
    const { parent, delta } = await nearestDenser(line(0, 1, 2, 7), { density: [-1, -3, -1, 2.5], backend });
    expect(Array.from(parent)).toEqual([3, 0, 0, -1]);
    expect(Array.from(delta)).toEqual([7, 1, 2, 7]);
  });

  it('gives the matrix whole and in tiles', async () => {
    const values = [0, 3, Number.NaN, 7, 20];
    const expected = values.flatMap((a) => values.map((b) => Math.abs(a - b)));
    const { distances, rowCount, columnCount } = await distanceMatrix(line(...values), {
      invalid: 'skip',
      backend,
    });
    expect([Array.from(distances), rowCount, columnCount]).toEqual([expected, 5, 5]);
    for (const tileSize of [1, 2]) {
      const joined = [];
      for await (const tile of distanceTiles(line(...values), { tileSize, invalid: 'skip', backend })) {
        for (const [at, distance] of tile.distances.entries()) {
          joined[(tile.row + Math.floor(at / tile.columnCount)) * 5 + tile.column + (at % tile.columnCount)] =
            distance;
        }
      }
      expect(joined).toEqual(expected);
    }
  });

  it('joins the tiles of a large matrix', async () => {
    const data = new Float32Array(2100).map((_, row) => row);
    const { distances } = await distanceMatrix({ data, dims: 1 }, { backend });
    expect(
      distances.every((distance, at) => distance === Math.abs(Math.floor(at / 2100) - (at % 2100))),
    ).toBe(true);
  });
});

it('refuses a matrix that cannot fit, with its size', async () => {
  await expect(distanceMatrix(uniform(100_000, 1))).rejects.toMatchObject({
    code: 'TOO_LARGE',
    message: expect.stringMatching(/100000 × 100000.*37\.3 GiB.*distanceTiles/),
  });
});

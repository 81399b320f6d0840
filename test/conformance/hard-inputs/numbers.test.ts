// Inputs on which 32-bit floats, or a careless reading of the numbers, go wrong.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { distanceMatrix, kernelDensity, nearestNeighbors, spanningTree } from '../../../src/index.ts';
import { massif, scratchFolder } from '../../cli/support.ts';
import { BACKENDS } from '../../support/engines.ts';
import { line } from '../../support/points.ts';
import { all, checkEach, expectWellFormed, failure } from '../subjects.ts';
import { checkFew, expectCenters, having, pattern } from './support.ts';

/** The methods whose centres are the means of their clusters. */
const BY_MEANS = ['aWard', 'kMeans', 'gaussianMixture', 'bisectingKMeans', 'ldps'];

describe('f32 cancellation', () => {
  const rows = line(-10000.5, -10000, 10000, 10000.5);

  it.each(BACKENDS)('leaves distances exact on %s', async (backend) => {
    for (const approximate of [false, true]) {
      const { distances } = await nearestNeighbors(rows, { neighbors: 1, approximate, backend });
      expect(Array.from(distances)).toEqual([0.5, 0.5, 0.5, 0.5]);
    }
    const { distances } = await distanceMatrix(rows, { backend });
    expect([distances[1], distances[11]]).toEqual([0.5, 0.5]);
    expect(Array.from((await spanningTree(rows, { backend })).distances)).toEqual([0.5, 0.5, 20000]);
  });

  checkFew('f32 cancellation', all, async ({ fitFew }) => {
    expect(pattern((await fitFew({ rows, k: 2, radius: 0.6 })).labels)).toBe('aabb');
  });
});

describe('map coordinates', () => {
  const place = (north) => [512700, 5403547 + north];

  checkFew('map coordinates', all, async ({ name, fitFew }) => {
    const result = await fitFew({ rows: [0.01, 0.02, 0.21, 0.22].map(place), k: 2, radius: 0.015 });
    expect(pattern(result.labels)).toBe('aabb');
    if (Array.isArray(result.centers?.[0]))
      expectCenters(result, [0.015, 0.215].map(place), BY_MEANS.includes(name) ? 6 : 1);
  });
});

describe('not a number', () => {
  checkEach('not a number', all, async ({ rows, fit }, backend) => {
    for (const bad of [Number.NaN, Infinity]) {
      const holed = rows.slice(0, 4).with(2, rows[2].with(0, bad));
      await expect(fit(backend, holed)).rejects.toMatchObject(failure('INVALID_INPUT', 'row 2, column 0'));
    }
  });
});

describe('holes in a depth scan', () => {
  const rows = [
    [0, 0, 1],
    [Number.NaN, Number.NaN, Number.NaN],
    [0, 0.1, 1],
    [0.1, 0.1, 1],
  ];

  const { folder, save } = scratchFolder();

  it.each(BACKENDS)('are skipped by the command line on %s, which says so', async (backend) => {
    const header =
      'VERSION .7,FIELDS x y z,SIZE 4 4 4,TYPE F F F,COUNT 1 1 1,WIDTH 2,HEIGHT 2,POINTS 4,DATA ascii';
    const lines = [...header.split(','), ...rows.map((row) => row.join(' ').toLowerCase())];
    const [scan, labels] = [save('scan.pcd', `${lines.join('\n')}\n`), join(folder, `${backend}.csv`)];
    const { out } = await massif(['cluster', scan, '--backend', backend, '--out', labels]);
    expect(out).toMatch(/Skipped +1 row/);
    expect(readFileSync(labels, 'utf8').match(/-?\d+$/gm)).toEqual(['0', '-1', '0', '0']);
  });

  checkFew('holes in a depth scan', all, async ({ fitFew }) => {
    const input = { rows: rows.toSpliced(1, 1), points: rows, k: 1, radius: 0.2 };
    const { labels, warnings } = await fitFew(input, { invalid: 'skip' });
    expect(pattern(labels)).toBe('a.aa');
    expect(warnings.join()).toContain('Skipped 1');
  });
});

describe(`the caller's data`, () => {
  checkFew(`the caller's data`, all, async ({ name, fitFew }) => {
    const whole = Float32Array.of(7, 0, 2, 10, 12, 7);
    const points = { data: whole.subarray(1, 5), dims: 1 };
    const result = await fitFew({ rows: line(0, 2, 10, 12), points, k: 2, radius: 2.5 });
    expect(pattern(result.labels)).toBe('aabb');
    if (BY_MEANS.includes(name) && result.centers) expectCenters(result, line(1, 11), 4);
    expect(Array.from(whole)).toEqual([7, 0, 2, 10, 12, 7]);
  });
});

describe('weights', () => {
  checkFew('weights', having('weights', 'k'), async ({ fitFew }) => {
    const rows = line(0, 4, 1000);
    const result = await fitFew({ rows, k: 2 }, { weights: [1, 1, 0] });
    expectWellFormed(result, 3);
    const centers = result.medoids
      ? Array.from(result.medoids, (row) => rows[row])
      : (result.centers ?? result.means);
    expectCenters({ ...result, centers }, line(0, 4), 4);
  });
});

describe('the date line', () => {
  const rows = [179.9999, -179.9999, 10, 10.01, 10, 10.01].map((east, row) => [east, [0, 80, 0][row >> 1]]);
  const metric = 'haversine';

  it.each(BACKENDS)('is measured in metres on %s', async (backend) => {
    const { density } = await kernelDensity(rows, { metric, backend, density: 'cutoff', radius: 200 });
    expect(Array.from(density)).toEqual([1, 1, 1, 1, 0, 0]);
    const { distances } = await nearestNeighbors(rows, { metric, backend, neighbors: 1 });
    expect(Array.from(distances, Math.round)).toEqual([22, 22, 193, 193, 1112, 1112]);
  });

  checkFew(
    'the date line',
    ({ accepts }) => accepts('metric', metric),
    async ({ name, fitFew }) => {
      const { labels } = await fitFew({ rows, k: 3, radius: 200 }, { metric });
      expect(pattern(labels)).toBe(['dbscan', 'euclideanClusters'].includes(name) ? 'aabbcd' : 'aabbcc');
    },
  );
});

describe('cosine', () => {
  const rows = [
    [1, 0],
    [100, 1],
    [0, 1],
    [1, 100],
  ];
  const metric = 'cosine';

  checkFew(
    'cosine',
    ({ accepts }) => accepts('metric', metric),
    async ({ fitFew }) => {
      const input = { rows, k: 2, radius: 0.01 };
      expect(pattern((await fitFew(input, { metric })).labels)).toBe('aabb');
      await expect(fitFew({ ...input, rows: [...rows, [0, 0]] }, { metric })).rejects.toMatchObject(
        failure('INVALID_INPUT', 'row 4'),
      );
    },
  );
});

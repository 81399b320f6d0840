// Inputs that break by their size. Each runs through the functions that have a path of their own for it.

import { describe, expect, it } from 'vitest';
import { defaultContext } from '../../../src/backend/context.ts';
import {
  adjustedRandIndex,
  agglomerative,
  cellPeaks,
  cluster,
  dbscan,
  densityPeaks,
  euclideanClusters,
  fuzzyCMeans,
  gaussianMixture,
  hdbscan,
  kernelDensity,
  kMeans,
  mDip,
  pca,
} from '../../../src/index.ts';
import { BACKENDS, SEARCH_VARIANTS } from '../../support/engines.ts';
import { blobs, line, uniform } from '../../support/points.ts';
import { all, checkEach, failure } from '../subjects.ts';

/** Rows of a function, its options and its backends. One whose passes another takes to the GPU stays on the CPU. */
function runs(...table) {
  return table.flatMap(([method, options, backends = BACKENDS]) =>
    backends.map((backend) => ({
      title: `${method.definition.name} with ${JSON.stringify(options)} on ${backend}`,
      run: (points) => method(points, { ...options, backend }),
    })),
  );
}
const CPU = ['cpu'];

describe.each(BACKENDS)('long f32 sums on %s', (backend) => {
  const points = {
    data: new Float32Array(1e6).map((_, row) => (row % 2 ? -1 : 1) * Math.sqrt(0.1)),
    dims: 1,
  };
  const once = { k: 1, maxIterations: 1, backend };

  it.each(
    Object.entries({
      kMeans: async () => (await kMeans(points, { ...once, centers: line(1) })).inertia,
      fuzzyCMeans: async () => (await fuzzyCMeans(points, once)).objective,
      gaussianMixture: async () =>
        1e6 * (await gaussianMixture(points, { ...once, regularization: 0 })).covariances[0][0][0],
      pca: async () => (1e6 - 1) * (await pca(points, { dims: 1, backend })).explainedVariance[0],
    }),
  )('keep five digits in %s', async (_, sumOfSquares) => {
    expect(await sumOfSquares()).toBeCloseTo(100_000, 0);
  });
});

describe.each(BACKENDS)('huge neighbourhoods on %s', (backend) => {
  const square = uniform(70_000, 2);

  it('are counted by kernelDensity', async () => {
    const { density } = await kernelDensity(square, { density: 'cutoff', radius: 2, backend });
    expect(new Set(density)).toEqual(new Set([69_999]));
  });

  it('are counted and linked by dbscan', async () => {
    const { clusterCount, core } = await dbscan(square, { radius: 2, minPoints: 70_000, backend });
    expect([clusterCount, core.includes(0)]).toEqual([1, false]);
  });

  it('are linked by euclideanClusters', async () => {
    expect(new Set((await euclideanClusters(square, { radius: 2, backend })).labels)).toEqual(new Set([0]));
  });

  it('tie all densities in densityPeaks', async () => {
    const { density, labels } = await densityPeaks(square, { density: 'cutoff', radius: 2, k: 1, backend });
    expect([new Set(density), new Set(labels)]).toEqual([new Set([69_999]), new Set([0])]);
  });
});

describe('more than 2³² pairs', () => {
  const { rows, truth } = blobs({
    centers: [
      [0, 0],
      [30, 0],
    ],
    count: 100_000,
  });

  it.each(runs([densityPeaks, {}], [cellPeaks, { k: 2 }, CPU]))('$title', async ({ run }) =>
    expect(adjustedRandIndex((await run(rows)).labels, truth)).toBe(1),
  );
});

describe('same seed, other result', () => {
  const points = uniform(20_000, 8);
  const bytesOf = ({ labels, centers, score }) =>
    Buffer.concat(
      [labels, score ?? Float64Array.from(centers.flat())].map(({ buffer }) => Buffer.from(buffer)),
    );

  it.each(
    runs(
      [kMeans, { k: 200, restarts: 1, maxIterations: 3 }],
      [densityPeaks, { k: 200, density: 'knn', neighbors: 4 }, CPU],
    ),
  )('$title', async ({ run }) => {
    const first = bytesOf(await run(points));
    for (let again = 0; again < 4; again++) expect(bytesOf(await run(points)).equals(first)).toBe(true);
  });
});

describe('seams between batches', () => {
  const chain = (count) => Array.from({ length: count }, (_, x) => [x, 0]);

  // Where a binding holds 64 points, a shorter chain has seams enough.
  it.each(SEARCH_VARIANTS.filter(({ name }) => /cpu|tree, software/.test(name)))(
    'on $name',
    async ({ name, backend, context }) => {
      const rows = chain(name.includes('chunks') ? 500 : 10_000);
      const options = { radius: 1.5, backend, context };
      const { density } = await kernelDensity(rows, { ...options, density: 'cutoff' });
      expect(Array.from(density)).toEqual([1, ...new Array(rows.length - 2).fill(2), 1]);
      for (const { labels } of [
        await euclideanClusters(rows, options),
        await dbscan(rows, { ...options, minPoints: 3 }),
      ])
        expect(new Set(labels)).toEqual(new Set([0]));
    },
  );
});

describe('no way to stop', () => {
  // The first column is whole numbers, which can name tracks. As degrees, the others are metres apart.
  const data = uniform(200_000, 3).data.map((value, at) => (at % 3 === 0 ? at % 1000 : value / 5000));

  checkEach('no way to stop', all, async ({ rows, fit, usualFit }, backend) => {
    const dims = rows[0].length;
    const controller = new AbortController();
    let reports = 0;
    const onProgress = () => controller.abort(++reports);
    const points = { data: data.subarray(0, 200_000 * dims), dims };
    const outcome = await fit(backend, points, { onProgress, signal: controller.signal }).catch(
      (error) => error,
    );
    expect(outcome).toMatchObject({ ...failure('ABORTED'), cause: 1 });
    expect([reports, defaultContext().memory().inUse]).toEqual([1, 0]);
    expect((await fit(backend)).labels).toEqual((await usualFit(backend)).labels);
  });
});

describe('recursion', () => {
  const widening = { data: new Float64Array(200_000).map((_, row) => row * (1 + row / 1e4)), dims: 1 };

  it.each(
    runs(
      [densityPeaks, { density: 'knn', neighbors: 5, k: 2 }],
      [hdbscan, { allowSingleCluster: true }],
      [euclideanClusters, { radius: 50 }],
      [agglomerative, { k: 2, linkage: 'ward' }, CPU],
      [agglomerative, { k: 2, linkage: 'genie' }, CPU],
      [mDip, {}, CPU],
      [cluster, {}, CPU],
    ),
  )('$title', async ({ run }) => {
    const { labels, clusterCount } = await run(widening);
    // On a line, each cluster is one stretch.
    const stretches = labels.filter((label, row) => label >= 0 && label !== labels[row - 1]);
    expect([labels.length, stretches.length > 0, stretches.length]).toEqual([200_000, true, clusterCount]);
  });
});

it('pair counts overflow, and the adjusted Rand index stays exact', () => {
  const rows = new Int32Array(200_000).map((_, row) => row);
  const index = adjustedRandIndex(
    rows.map((row) => row % 2),
    rows.map((row) => (row >> 1) % 2),
  );
  expect(index).toBeCloseTo(-1 / 199_998, 15);
});

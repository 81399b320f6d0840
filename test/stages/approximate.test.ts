import { describe, expect, it } from 'vitest';
import { DeviceContext } from '../../src/backend/context.ts';
import { findNeighbors } from '../../src/backend/passes/neighbors/neighbors.ts';
import { pairDistance, pointSet, selectRows } from '../../src/data/point-set.ts';
import {
  adjustedRandIndex,
  corespect,
  densityPeaks,
  hdbscan,
  kDpc,
  kernelDensity,
  ldpSc,
  mDip,
  nearestNeighbors,
  spectral,
} from '../../src/index.ts';
import { connectedComponents } from '../../src/math/graph.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { sum } from '../../src/math/statistics.ts';
import { closestNearLists } from '../../src/methods/graph/ldp-sc/closest-across.ts';
import { closestAcross, sharedNeighborLinks } from '../../src/methods/graph/ldp-sc/group-links.ts';
import { approximateNeighbors } from '../../src/stages/approximate/search.ts';
import { approximateReachabilityTree } from '../../src/stages/approximate/spanning-tree.ts';
import { localTrees } from '../../src/stages/graph/local-trees.ts';
import { reachabilityTree } from '../../src/stages/trees/spanning-tree.ts';
import { onEngine } from '../support/engines.ts';
import { uniform } from '../support/points.ts';

const DIMS = 18;

/** Clusters that each vary along `spanned` directions of their own. */
function embedded(count, { clusters = 4, spanned = 6, metric = 'euclidean' } = {}) {
  const random = new Random(3);
  const draw = (length, size) => Array.from({ length }, () => size * random.normal());
  const shapes = Array.from({ length: clusters }, () => [draw(DIMS, 20), draw(DIMS * spanned, 1)]);
  const truth = Array.from({ length: count }, (_, row) => row % clusters);
  const values = truth.flatMap((cluster) => {
    const [center, axes] = shapes[cluster];
    const steps = draw(spanned, 1);
    return center.map(
      (value, column) => value + sum(steps.map((step, axis) => step * axes[axis * DIMS + column])),
    );
  });
  const data = Float32Array.from(values);
  return { points: pointSet(data, DIMS, metric), input: { data, dims: DIMS }, truth };
}

function search(points, count, { backend = 'cpu', seed = 0 } = {}) {
  return onEngine(backend, (engine) => approximateNeighbors(engine, points, count, seed));
}

/** Checks that the lists are well formed, and gives their recall over the first rows. */
async function recallOf(points, { count, indices, distances }) {
  const rows = sequence(Math.min(points.count, 2000));
  const exact = await onEngine('cpu', (engine) => findNeighbors(engine, points, count, rows));
  const sound = indices.every((other, at) => {
    const row = Math.floor(at / count);
    const isTrue = Math.abs(distances[at] - pairDistance(points, row, other)) <= 1e-5 * distances[at];
    const isInOrder = at % count === 0 || distances[at - 1] <= distances[at];
    return other !== row && isTrue && isInOrder && indices.indexOf(other, row * count) === at;
  });
  expect(sound).toBe(true);
  const reach = (at) => exact.distances[at - (at % count) + count - 1] * (1 + 1e-6);
  const checked = distances.subarray(0, rows.length * count);
  return checked.filter((distance, at) => distance <= reach(at)).length / checked.length;
}

describe('the approximate search', () => {
  it.each([
    ['cpu', 'euclidean', 1],
    ['cpu', 'euclidean', 16],
    ['cpu', 'manhattan', 10],
    ['cpu', 'chebyshev', 20],
    ['gpu', 'euclidean', 10],
  ])('reaches its recall, and reports it: %s, %s, %i neighbours', async (backend, metric, count) => {
    const { points } = embedded(4000, { metric });
    const found = await search(points, count, { backend });
    const recall = await recallOf(points, found);
    expect(recall).toBeGreaterThanOrEqual(0.95);
    expect(recall).toBeLessThan(1);
    expect(Math.abs(found.recall - recall)).toBeLessThan(0.02);
  });

  it.each(['euclidean', 'manhattan'])('depends on the seed alone, not on the threads: %s', async (metric) => {
    const { points } = embedded(3000, { metric });
    const rowsFound = async (threads, seed) => {
      const backend = { backend: 'cpu', context: new DeviceContext(undefined, { threads }) };
      return (await search(points, 8, { backend, seed })).indices.join();
    };
    const rows = await rowsFound(1, 0);
    expect(await rowsFound(3, 0)).toBe(rows);
    expect(await rowsFound(1, 1)).not.toBe(rows);
  });

  it.each([1e-28, 1e30])('reaches its recall among values of about %d', async (size) => {
    const points = pointSet(
      embedded(3000).points.data.map((value) => size * value),
      DIMS,
    );
    const found = await search(points, 8);
    expect(await recallOf(points, found)).toBeGreaterThanOrEqual(0.95);
    expect(found.recall).toBeLessThan(1);
  });

  it('fills the lists of points whose cells hold too few others', async () => {
    // Each cluster is done within a visit or two, but for the few that are smaller than a list.
    const { points, truth } = embedded(4800, { clusters: 120, spanned: 1 });
    const kept = sequence(points.count).filter((row) => truth[row] >= 4 || row < 1200);
    const thinned = selectRows(points, kept);
    const found = await search(thinned, 30);
    expect(await recallOf(thinned, found)).toBeGreaterThanOrEqual(0.95);
    expect(found.recall).toBeLessThan(1);
  });

  it('turns to the descent where clusters are too tight to quantise', async () => {
    const { data } = embedded(4000).points;
    const points = pointSet(
      data.map((value, at) => value + 1e6 * (Math.floor(at / DIMS) % 4)),
      DIMS,
    );
    const found = await search(points, 8);
    expect(await recallOf(points, found)).toBeGreaterThanOrEqual(0.95);
    expect(found.recall).toBeLessThan(1);
  });

  it('widens its descent where the first rounds fall short', async () => {
    const points = pointSet(uniform(14_000, 20).data, 20);
    const unquantized = { backend: 'cpu', context: new DeviceContext(undefined, { traversal: 'dense' }) };
    const found = await search(points, 4, { backend: unquantized });
    const recall = await recallOf(points, found);
    expect(recall).toBeGreaterThanOrEqual(0.95);
    expect(recall).toBeLessThan(1);
  });

  it.each(['euclidean', 'manhattan'])('turns to the exact search on noise: %s', async (metric) => {
    const points = pointSet(uniform(1500, 100).data, 100, metric);
    const found = await search(points, 5);
    expect(found.recall).toBe(1);
    expect(await recallOf(points, found)).toBe(1);
  });

  it.each([1, 7, 1500])('gives copies the same distances, with %i distinct points', async (distinct) => {
    const rows = sequence(3000).map((row) => row % distinct);
    const points = selectRows(embedded(distinct).points, rows);
    const found = await search(points, 6);
    expect(await recallOf(points, found)).toBeGreaterThanOrEqual(0.95);
    const ofFirsts = found.distances.map((_, at) => found.distances[at % (6 * distinct)]);
    expect(found.distances.join()).toBe(ofFirsts.join());
  });

  it('finds most closest pairs of linked trees, and none that is too close', async () => {
    const { points } = embedded(1500);
    const [found, exact] = await onEngine('cpu', async (engine) => {
      const trees = localTrees(await findNeighbors(engine, points, 8), points.count);
      const links = await sharedNeighborLinks(engine, trees.neighbors, trees);
      return Promise.all(
        [closestNearLists, closestAcross].map((find) => find(engine, points, trees, links, 1)),
      );
    });
    const ratios = found.map((distance, link) => distance / exact[link]);
    expect(Math.min(...ratios)).toBeGreaterThan(1 - 1e-5);
    expect(ratios.filter((ratio) => ratio < 1 + 1e-5).length / ratios.length).toBeGreaterThan(0.5);
    expect(sum(ratios) / ratios.length).toBeLessThan(1.1);
  });

  it('spans all points by a tree that is hardly heavier than the lightest', async () => {
    const { points } = embedded(5000, { clusters: 20 });
    const tree = await onEngine('cpu', (engine) => approximateReachabilityTree(engine, points, 5, 0));
    const exact = await onEngine('cpu', (engine) => reachabilityTree(engine, points, 5));
    const parts = connectedComponents(points.count, (add) => {
      for (const [edge, from] of tree.from.entries()) add(from, tree.to[edge], 1);
    });
    expect([parts.clusterCount, tree.from.length]).toEqual([1, points.count - 1]);
    expect(tree.distances.join()).toBe(tree.distances.toSorted().join());
    expect(sum(tree.distances) / sum(exact.distances)).toBeCloseTo(1, 1.7);
  });
});

describe('the option "approximate"', () => {
  const { input, truth } = embedded(5200);
  const common = { approximate: true, backend: 'cpu' };

  it('reports the recall, with cosine distances and a skipped row too', async () => {
    const data = input.data.with(0, Number.NaN);
    const options = { neighbors: 8, metric: 'cosine', invalid: 'skip', backend: 'cpu' };
    const found = await nearestNeighbors({ data, dims: DIMS }, { ...options, ...common });
    const exact = await nearestNeighbors({ data, dims: DIMS }, options);
    const isTrue = (row, at) => exact.indices.subarray(at - (at % 8), at - (at % 8) + 8).includes(row);
    expect(found.indices.filter(isTrue).length / found.indices.length).toBeGreaterThan(0.95);
    expect(found.recall).toBeGreaterThanOrEqual(0.95);
    expect(found.recall).toBeLessThan(1);
    expect(exact.recall).toBe(1);
  });

  it('searches exactly among few points, or in few columns', async () => {
    for (const points of [uniform(300, 40), uniform(6000, 2)]) {
      const found = await nearestNeighbors(points, { neighbors: 3, ...common });
      const exact = await nearestNeighbors(points, { neighbors: 3, backend: 'cpu' });
      expect([found.indices.join(), found.recall]).toEqual([exact.indices.join(), 1]);
    }
  });

  it('warns where it has no effect', async () => {
    const points = uniform(20, 2);
    const asked = await nearestNeighbors(points, { neighbors: 1, queries: points, ...common });
    expect(asked.warnings.join()).toContain('no effect with "queries"');
    expect((await kernelDensity(points, common)).warnings.join()).toContain(`unless "density" is 'knn'`);
  });

  it.each([
    ['densityPeaks', densityPeaks, { k: 4, density: 'knn', neighbors: 16 }],
    ['kDpc', kDpc, { k: 4, neighbors: 16 }],
    ['spectral', spectral, { k: 4 }],
    ['ldpSc', ldpSc, { k: 4 }],
    ['mDip', mDip, { k: 4, neighbors: 16 }],
    ['corespect', corespect, { k: 4, densityNeighbors: 16, ascentNeighbors: 8, innerNeighbors: 6 }],
    ['hdbscan', hdbscan, { minClusterSize: 100, minPoints: 10 }],
  ])('lets %s find the clusters', async (_, method, options) => {
    const { labels } = await method(input, { ...options, ...common });
    expect(adjustedRandIndex(labels, truth)).toBeGreaterThan(0.99);
  });

  it('joins whole parts of the graph where there are more than k', async () => {
    const { labels, clusterCount } = await spectral(input, { k: 2, ...common });
    expect(clusterCount).toBe(2);
    expect(labels.every((label, row) => label === labels[truth[row]])).toBe(true);
  });
});

import { describe, expect, it } from 'vitest';
import { pointSet } from '../../../src/data/point-set.ts';
import { adjustedRandIndex, cohirf, cut } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { groupMedoids, MEDOID_RULES } from '../../../src/methods/centroid/cohirf/group-medoids.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const random = new Random(1);
const wide = blobs({
  centers: [0, 1, 2].map(() => Array.from({ length: 60 }, () => 6 * random.normal())),
  count: 150,
});

const dot = (a, b) => a.reduce((total, value, column) => total + value * b[column], 0);
const squared = (a, b) => dot(a, a) + dot(b, b) - 2 * dot(a, b);
const PAIR_COSTS = {
  cosine: (a, b) => -dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)),
  rbf: (a, b) => -Math.exp(-2 * squared(a, b)),
  euclidean: squared,
};

describe.each(BACKENDS)('cohirf on %s', (backend) => {
  const fit = (points, options) => cohirf(points, { ...options, backend });

  it.each([
    {},
    { medoid: 'rbf' },
    { medoid: 'euclidean' },
    { medoidSample: 5 },
    { projection: 'gaussian' },
    { weighted: false },
  ])('finds wide blobs with %j', async (options) => {
    const { labels, medoids } = await fit(wide.rows, options);
    expect(adjustedRandIndex(labels, wide.truth)).toBe(1);
    expect(Array.from(medoids, (row) => labels[row])).toEqual([0, 1, 2]);
  });

  it('gives levels that lead from the rows to the clusters, past a skipped row', async () => {
    const points = uniform(300, 6);
    points.data[6] = Number.NaN;
    const { labels, levels, tree } = await fit(points, { features: 2, invalid: 'skip' });
    expect(levels.length).toBeGreaterThan(1);
    let nodes = labels.map((_, row) => row);
    for (const { medoids, sizes, parents } of levels) {
      nodes = nodes.map((node) => (node < 0 ? -1 : parents[node]));
      expect(medoids).toEqual(medoids.toSorted());
      expect(Array.from(medoids, (row) => nodes[row])).toEqual([...medoids.keys()]);
      expect(sizes).toEqual(sizes.map((_, node) => nodes.filter((other) => other === node).length));
    }
    expect([labels[1], groups(labels)]).toEqual([-1, groups(nodes)]);
    expect(tree.leaves).toEqual(nodes);
  });

  it(`merges down to k by Ward's cost, and warns if there are too few`, async () => {
    const points = line(0, 0, 0, 0, 4, 4, 4, 4, 9, 30);
    const { labels, tree, medoids } = await fit(points, { k: 3, baseClusters: 4 });
    expect(groups(labels)).toEqual([[0, 1, 2, 3], [4, 5, 6, 7, 8], [9]]);
    expect(Array.from(medoids)).toEqual([0, 4, 9]);
    expect(cut(tree, { k: 4 }).clusterCount).toBe(4);
    expect((await fit(wide.rows, { k: 5, baseClusters: 3 })).warnings.join()).toContain('only 3');
  });

  it('draws no constant column', async () => {
    const rows = [0, 1, 10, 11].map((value) => [...Array(200).fill(7), value]);
    expect(groups((await fit(rows, { k: 2, features: 1 })).labels)).toEqual([
      [0, 1],
      [2, 3],
    ]);
  });

  it.each(MEDOID_RULES)('picks the %s medoid that all pairs give', async (medoid) => {
    const { data, dims } = uniform(400, 6);
    const rows = Array.from({ length: 400 }, (_, row) =>
      Array.from(data.subarray(row * dims, (row + 1) * dims)),
    );
    const weights = Float64Array.from(rows, (_, row) => 1 + (row % 5));
    const labels = Int32Array.from(rows, (_, row) => (row < 2 ? 0 : row < 30 ? 1 : 2));
    const rule = { medoid, sampleSize: 0, gamma: 2, origin: new Float64Array(dims) };
    const expected = groups(labels).map((members) => {
      const costs = members.map((row) =>
        members.reduce(
          (total, other) => total + weights[other] * PAIR_COSTS[medoid](rows[row], rows[other]),
          0,
        ),
      );
      return members[costs.indexOf(Math.min(...costs))];
    });
    const found = await onEngine(backend, (engine) =>
      groupMedoids(engine, pointSet(data, dims), { labels, clusterCount: 3 }, rule, new Random(0), weights),
    );
    expect(Array.from(found)).toEqual(expected);
  });
});

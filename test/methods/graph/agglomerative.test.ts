import { describe, expect, it } from 'vitest';
import { agglomerative, cut, predict, spanningTree } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { genieOrder } from '../../../src/methods/graph/agglomerative/genie.ts';
import { linkCentroids } from '../../../src/stages/trees/linkage-ward.ts';
import { BACKENDS, onEngine } from '../../support/engines.ts';
import { plainLinkage } from '../../support/linkage.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const LINKAGES = ['ward', 'single', 'genie', 'average', 'complete'];
const close = (merges) => Array.from(merges, (value) => expect.closeTo(value, 4));

describe.each(BACKENDS)('on %s', (backend) => {
  it.each(['ward', 'single', 'average', 'complete'])('builds the tree of %s linkage', async (linkage) => {
    const { rows } = blobs({ centers: [[0, 0]], count: 30 });
    const { tree, labels } = await agglomerative(rows, { k: 4, linkage, backend });
    expect(Array.from(tree.merges)).toEqual(close(plainLinkage(rows, linkage)));
    expect(cut(tree, { k: 4 }).labels).toEqual(labels);
  });

  it.each([3, 40])(`gives by rounds the tree of Ward's chain, in %i columns`, async (dims) => {
    const points = uniform(600, dims);
    const chained = await onEngine('cpu', (engine) => linkCentroids(engine, points.data, dims));
    expect(Array.from((await agglomerative(points, { k: 1, backend })).tree.merges)).toEqual(close(chained));
  });

  it.each(LINKAGES)('keeps copies together and ignores row order, with %s linkage', async (linkage) => {
    const few = await agglomerative(line(1, 1, 1, 5, 5), { k: 3, linkage, backend });
    expect([few.clusterCount, few.warnings.length]).toEqual([2, 1]);
    const grids = Array.from({ length: 18 }, (_, at) => [
      (at % 3) + (at < 9 ? 0 : 12),
      Math.floor(at / 3) % 3,
    ]);
    for (let seed = 0; seed < 5; seed++) {
      const random = new Random(seed);
      const rows = grids
        .map((row) => [random.uniform(), row])
        .sort(([a], [b]) => a - b)
        .map(([, row]) => row);
      const { labels } = await agglomerative(rows, { k: 2, linkage, backend });
      expect(groups(labels)).toEqual(groups(rows.map(([x]) => Number(x > 5))));
    }
  });
});

it('fills the matrix across tiles', async () => {
  const points = uniform(2100, 2);
  const { tree } = await agglomerative(points, { k: 1, linkage: 'complete', metric: 'chebyshev' });
  const spans = [0, 1].map((column) => {
    const values = points.data.filter((_, at) => at % 2 === column).sort();
    return values.at(-1) - values[0];
  });
  expect(tree.merges.at(-2)).toBeCloseTo(Math.max(...spans), 6);
  const { distances } = await spanningTree(points, { metric: 'chebyshev' });
  expect(tree.merges[2]).toBe(distances[0]);
});

it.each([0, 0.3, 0.6, 1])('takes edges as Genie is defined, at threshold %d', async (threshold) => {
  const edges = await spanningTree(uniform(80, 2));
  let clusterOf = Array.from({ length: 80 }, (_, row) => row);
  const expected = [];
  while (expected.length < 79) {
    const sizes = groups(clusterOf).map(({ length }) => length);
    const spread = sizes.flatMap((a) => sizes.map((b) => Math.abs(a - b))).reduce((a, b) => a + b) / 2;
    const uneven = spread / ((sizes.length - 1) * 80) > threshold;
    const smallest = (row) =>
      clusterOf.filter((other) => other === clusterOf[row]).length === Math.min(...sizes);
    const edge = edges.from.findIndex(
      (from, at) => !expected.includes(at) && (!uneven || smallest(from) || smallest(edges.to[at])),
    );
    expected.push(edge);
    const [kept, absorbed] = [clusterOf[edges.from[edge]], clusterOf[edges.to[edge]]];
    clusterOf = clusterOf.map((cluster) => (cluster === absorbed ? kept : cluster));
  }
  expect(Array.from(genieOrder(edges, threshold))).toEqual(expected);
});

it.each(['ward', 'genie'])('finishes a line of widening gaps with %s linkage', async (linkage) => {
  const data = new Float64Array(30_000).map((_, row) => row + row ** 2 / 1000);
  const { labels } = await agglomerative({ data, dims: 1 }, { k: 2, linkage, backend: 'cpu' });
  expect([labels.at(-1), labels.lastIndexOf(0) + 1]).toEqual([1, labels.indexOf(1)]);
});

it('cuts at a height, across the date line, and predicts', async () => {
  const places = [
    [179.9999, 0],
    [-179.9999, 0],
    [10, 80],
    [10.01, 80],
    [10, 0],
    [10.01, 0],
  ];
  const { labels, model } = await agglomerative(places, {
    height: 200,
    linkage: 'single',
    metric: 'haversine',
  });
  expect(Array.from(labels)).toEqual([0, 0, 1, 1, 2, 3]);
  expect(Array.from((await predict(model, [[11, 79]])).labels)).toEqual([1]);
});

it('gives a tree that knows of skipped rows', async () => {
  const { tree } = await agglomerative(line(0, Number.NaN, 1, 9), { k: 1, invalid: 'skip' });
  expect(Array.from(cut(tree, { k: 2 }).labels)).toEqual([0, -1, 0, 1]);
});

it('says what it cannot do', async () => {
  const rows = line(1, 2, 3);
  await expect(agglomerative(rows)).rejects.toThrow(/"k" or "height"/);
  await expect(agglomerative(rows, { k: 2, height: 1 })).rejects.toThrow(/choose one/);
  await expect(agglomerative(rows, { k: 2, metric: 'manhattan' })).rejects.toThrow(/'euclidean' for Ward/);
  await expect(agglomerative(uniform(20_001, 1), { k: 2, linkage: 'average' })).rejects.toMatchObject({
    code: 'TOO_LARGE',
    message: expect.stringContaining(`'ward'`),
  });
});

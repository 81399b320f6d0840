import { describe, expect, it } from 'vitest';
import { cut, hdbscan, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { groups, line } from '../../support/points.ts';

// Two triples 3 apart, a third far off, and an outlier.
const ROWS = line(0, 2, 4, 7, 9, 11, 100, 101, 103, 300);

describe.each(BACKENDS)('on %s', (backend) => {
  const fit = (options, rows = ROWS) =>
    hdbscan(rows, { minClusterSize: 3, minPoints: 1, backend, ...options });
  const labelsOf = async (...given) => Array.from((await fit(...given)).labels);

  it('condenses the tree, and selects by excess of mass', async () => {
    const { labels, probabilities, condensedTree, tree } = await fit();
    expect(Array.from(labels)).toEqual([0, 0, 0, 0, 0, 0, 1, 1, 1, -1]);
    expect(Array.from(probabilities)).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 1, 0]);
    const { selected, stabilities, sizes, births, exits } = condensedTree;
    expect(
      Array.from(selected, (cluster) => [sizes[cluster], births[cluster], stabilities[cluster]]),
    ).toEqual([
      [6, 89, expect.closeTo(6 * (1 / 3 - 1 / 89), 9)],
      [3, 89, expect.closeTo(3 * (1 / 2 - 1 / 89), 9)],
    ]);
    expect(Array.from(exits)).toEqual([2, 2, 2, 2, 2, 2, 2, 2, 2, 197]);
    expect(cut(tree, { height: 2.5 }).clusterCount).toBe(4);
  });

  it('selects leaves, unless they split within the radius', async () => {
    const leaves = [0, 0, 0, 1, 1, 1, 2, 2, 2, -1];
    expect(await labelsOf({ selection: 'leaf' })).toEqual(leaves);
    expect(await labelsOf({ maxClusterSize: 5 })).toEqual(leaves);
    expect(await labelsOf({ selection: 'leaf', radius: 4 })).toEqual(await labelsOf());
  });

  it('gives a single cluster only on request', async () => {
    const rows = line(0, 1, 2, 3, 50);
    expect(await labelsOf({}, rows)).toEqual([-1, -1, -1, -1, -1]);
    expect(await labelsOf({ allowSingleCluster: true }, rows)).toEqual([0, 0, 0, 0, -1]);
    expect(await labelsOf({ allowSingleCluster: true, radius: 60 }, rows)).toEqual([0, 0, 0, 0, 0]);
  });

  it('weakens the membership of points that leave early, even beside a pile of copies', async () => {
    const { probabilities } = await fit({}, line(0, 1, 2, 6, 100, 100, 100, 101, 103));
    expect(Array.from(probabilities)).toEqual([1, 1, 1, 0.25, 1, 1, 1, 1, 0.5]);
  });

  it('counts the point itself in minPoints, and takes more copies than that', async () => {
    const rows = line(...Array(10).fill(0), 5, 5.125, 5.25, 5.375);
    const { labels, coreDistances } = await fit({ minPoints: 3 }, rows);
    expect(groups(labels).map(({ length }) => length)).toEqual([10, 4]);
    expect(Array.from(coreDistances.subarray(9))).toEqual([0, 0.25, 0.125, 0.125, 0.25]);
  });

  it('predicts noise far from every cluster', async () => {
    const { labels } = await predict((await fit()).model, line(1.5, 105, 290, -500), { backend });
    expect(Array.from(labels)).toEqual([0, 1, -1, -1]);
  });
});

it('calls too few points noise, and says so', async () => {
  const { clusterCount, warnings } = await hdbscan(line(1, 1, 1));
  expect([clusterCount, ...warnings]).toEqual([0, expect.stringContaining('"minClusterSize" is 5')]);
});

it('numbers its trees by the rows that were given', async () => {
  const { tree, condensedTree } = await hdbscan([[Number.NaN], ...ROWS], {
    minClusterSize: 3,
    invalid: 'skip',
  });
  expect([tree.leaves[0], condensedTree.lastClusters[0], condensedTree.exits.length]).toEqual([-1, -1, 11]);
});

it('finishes a line of widening gaps, whose tree is as deep as it is long', async () => {
  const data = new Float64Array(50_000).map((_, row) => row + row ** 2 / 1000);
  const { labels } = await hdbscan(
    { data, dims: 1 },
    { allowSingleCluster: true, radius: 1000, backend: 'cpu' },
  );
  expect(new Set(labels)).toEqual(new Set([0]));
});

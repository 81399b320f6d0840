import { describe, expect, it } from 'vitest';
import { ldpSc, nearestNeighbors, predict } from '../../../src/index.ts';
import { BACKENDS } from '../../support/engines.ts';
import { blobs, groups, line, uniform } from '../../support/points.ts';

const TOUCHING = blobs({
  centers: [
    [0, 0],
    [4, 0],
  ],
  count: 160,
}).rows;

/** The similarity of every two trees, from sets and all distances. */
function plainSimilarities(rows, lists, { localTree, roots, density }) {
  const distance = (i, j) => Math.hypot(rows[i][0] - rows[j][0], rows[i][1] - rows[j][1]);
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const trees = Array.from(roots, (root, tree) => {
    const members = [...rows.keys()].filter((row) => localTree[row] === tree);
    const spacing = (i) => Math.min(...members.filter((j) => j !== i).map((j) => distance(i, j)));
    const spread = members.length > 1 ? total(members.map((i) => density[i] * spacing(i))) : 0;
    const reach = new Set(members.flatMap((row) => [row, ...lists[row]]));
    return { root, members, reach, loose: spread / total(members.map((i) => density[i])) };
  });
  return trees.map((a) =>
    trees.map((b) => {
      const all = a.members.flatMap((i) => b.members.map((j) => distance(i, j))).sort((x, y) => x - y);
      const separation = total(all.slice(0, 4)) / Math.sqrt(a.loose * b.loose + 1e-6);
      const shared = a === b ? 0 : [...a.reach].filter((row) => b.reach.has(row)).length;
      return shared / (1 + separation) / (1 + distance(a.root, b.root));
    }),
  );
}

describe.each(BACKENDS)('ldpSc on %s', (backend) => {
  it('weighs the links between trees as defined', async () => {
    const result = await ldpSc(TOUCHING, { k: 2, neighbors: 3, scale: 'none', backend });
    const { indices } = await nearestNeighbors(TOUCHING, { neighbors: 3, backend });
    const lists = TOUCHING.map((_, row) => indices.subarray(3 * row, 3 * row + 3));
    const plain = plainSimilarities(TOUCHING, lists, result);
    const { from, to, weights } = result.graph;
    const strongest = Math.max(...plain.flat());
    expect(2 * weights.length).toBe(plain.flat().filter((weight) => weight > 0).length);
    for (const [link, weight] of weights.entries())
      expect(weight).toBeCloseTo(plain[from[link]][to[link]] / strongest, 5);
  });

  it('takes a graph in several parts', async () => {
    const rows = line(0, 1, 2, 150, 151, 152, 200, 201, 202);
    const options = { neighbors: 2, scale: 'none', backend };
    const three = await ldpSc(rows, { k: 3, ...options });
    expect([Array.from(three.labels), three.warnings]).toEqual([[0, 0, 0, 1, 1, 1, 2, 2, 2], []]);
    const two = await ldpSc(rows, { k: 2, ...options });
    expect(Array.from(two.labels)).toEqual([0, 0, 0, 1, 1, 1, 1, 1, 1]);
    expect(two.warnings.join()).toContain('3 parts');
  });

  it('shortens the lists until there are enough trees, or says that there are not', async () => {
    const { labels, neighbors, warnings } = await ldpSc(line(1, 1, 1, 5, 5), { k: 3, backend });
    expect([Array.from(labels), neighbors]).toEqual([[0, 0, 0, 1, 1], 1]);
    expect(warnings.join()).toContain('only 2');
  });

  it('makes one tree of more copies than neighbours', async () => {
    const rows = line(...Array(10).fill(0), 5, 5.1, 5.2, 5.3);
    const { labels, localTree } = await ldpSc(rows, { k: 2, neighbors: 3, backend });
    expect(groups(localTree)[0]).toHaveLength(10);
    expect(groups(labels)[1]).toEqual([10, 11, 12, 13]);
  });

  it('labels new points', async () => {
    const { model } = await ldpSc(line(0, 1, 2, 10, 11, 12), { k: 2, backend });
    const { labels } = await predict(model, line(0, 1, 2, 10, 11, 12, 1.5), { backend });
    expect(Array.from(labels)).toEqual([0, 0, 0, 1, 1, 1, 0]);
  });
});

describe('ldpSc', () => {
  const fit = (rows, options) => ldpSc(rows, { k: 2, backend: 'cpu', ...options });

  it('grows the same trees beside a far outlier', async () => {
    const [near, far] = await Promise.all(
      [1e4, 1e15].map((x) => fit([...TOUCHING, [x, 0]], { scale: 'none' })),
    );
    expect(far.parent.subarray(0, -1)).toEqual(near.parent.subarray(0, -1));
  });

  it('honours the glue and the size weighting', async () => {
    const second = async (options) => (await fit(TOUCHING, { neighbors: 4, ...options })).eigenvalues[1];
    const usual = await second({});
    expect(await second({ glueWeight: 0 })).toBeLessThan(usual);
    expect(await second({ glueNeighbors: 2 })).toBeLessThan(await second({ glueNeighbors: 'all' }));
    expect(await second({ sizeWeighted: false })).toBeGreaterThan(usual);
  });

  it('links two huge trees without trying every pair of their points', async () => {
    const data = Float32Array.from({ length: 200_001 }, (_, row) => (row < 200_000 ? 2 * (row % 2) : 1));
    const { labels, roots, graph } = await fit({ data, dims: 1 }, { neighbors: 4, scale: 'none' });
    expect([roots, labels.subarray(0, 2), graph.weights].map((values) => Array.from(values))).toEqual([
      [0, 1],
      [0, 1],
      [1],
    ]);
  });

  it('refuses more trees than it could cut', async () => {
    await expect(fit(uniform(4000, 2), { k: 1500 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  });
});

import { describe, expect, it } from 'vitest';
import { spanningTree } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { UnionFind } from '../../src/math/union-find.ts';
import { minimumSpanningTree } from '../../src/stages/trees/spanning-tree.ts';
import { BACKENDS, onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
import { plainSpanningLengths } from '../support/linkage.ts';
import { blobs, line } from '../support/points.ts';
import { assertDistance, forScenes } from '../support/scenes.ts';

function checkEdges(scene, { from, to, distances }, weights, lengths) {
  const sets = new UnionFind(scene.rows.length);
  expect(distances).toHaveLength(lengths.length);
  lengths.forEach((length, edge) => {
    expect(from[edge] < to[edge] && sets.union(from[edge], to[edge])).toBe(true);
    assertDistance(scene, distances[edge], length, `edge ${edge}`);
    assertDistance(scene, distances[edge], weights[from[edge]][to[edge]], `the ends of edge ${edge}`);
  });
}

describe.each(BACKENDS)('on %s', (backend) => {
  it.each([1, 4, 20, 40])('agrees with Prim for every metric, with minPoints %i', (wanted) =>
    forScenes(
      async (scene) => {
        const minPoints = Math.min(wanted, scene.rows.length);
        const cores = scene.distances.map((row) => row.toSorted((a, b) => a - b)[minPoints - 1]);
        const weights = scene.distances.map((row, a) =>
          row.map((gap, b) => Math.max(gap, cores[a], cores[b])),
        );
        const tree = await spanningTree(scene.rows, { minPoints, metric: scene.metric, backend });
        checkEdges(scene, tree, weights, plainSpanningLengths(weights));
      },
      { runs: 2 },
    ),
  );

  it('joins given components', () =>
    forScenes(
      async (scene) => {
        const components = Int32Array.from(scene.rows, () => scene.random.below(6) - 1);
        const joined = (a, b) => components[a] >= 0 && components[a] === components[b];
        const weights = scene.distances.map((row, a) => row.map((gap, b) => (joined(a, b) ? -1 : gap)));
        const tree = await onEngine(backend, (engine) =>
          minimumSpanningTree(engine, scene.points, { components }),
        );
        const lengths = plainSpanningLengths(weights).filter((length) => length >= 0);
        checkEdges(scene, tree, weights, lengths);
      },
      { metrics: ['euclidean'] },
    ));

  it('finds the gaps between far groups, where scouts go first', async () => {
    const centers = line(0, 100, 250, 450, 1000);
    const { rows } = blobs({ centers, count: 10_000 });
    const sorted = Float32Array.from(rows.flat()).sort();
    const gaps = sorted.subarray(1).map((value, at) => value - sorted[at]);
    expect((await spanningTree(rows, { backend })).distances).toEqual(gaps.sort());
  });

  it('takes piles of copies', async () => {
    const data = new Float32Array(50_000).map((_, row) => row % 2);
    const { distances } = await spanningTree({ data, dims: 1 }, { minPoints: 5, backend });
    expect([distances.length, distances.at(-2), distances.at(-1)]).toEqual([49_999, 0, 1]);
  });
});

it('numbers edges by the rows that were given', async () => {
  const tree = await spanningTree(line(0, Number.NaN, 5, 1), { invalid: 'skip' });
  expect([...tree.from, ...tree.to, ...tree.distances]).toEqual([0, 2, 3, 3, 1, 4]);
  await expect(spanningTree(line(0, 1), { minPoints: 3 })).rejects.toThrow(/only 2 points/);
});

it.each(SEARCH_VARIANTS)(
  'picks the same edges among many ties as the CPU does: $name',
  async ({ backend, context }) => {
    const random = new Random(4);
    const rows = Array.from({ length: 700 }, () => [
      random.below(12),
      random.below(12),
      30 * random.below(3),
    ]);
    for (const minPoints of [1, 6]) {
      const [found, expected] = [
        await spanningTree(rows, { minPoints, backend, context }),
        await spanningTree(rows, { minPoints, backend: 'cpu' }),
      ];
      for (const field of ['from', 'to', 'distances', 'coreDistances'])
        expect(found[field]).toEqual(expected[field]);
    }
  },
);

import { expect, it } from 'vitest';
import { pairDistance, pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { closestAcross } from '../../src/methods/graph/ldp-sc/group-links.ts';
import { onEngine, VARIANTS } from '../support/engines.ts';
import { uniform } from '../support/points.ts';

const CASES = [
  { sizes: [1, 2, 7, 70, 33], dims: 2, count: 4, metric: 'euclidean', magnitude: 1 },
  { sizes: [5, 9, 3], dims: 100, count: 20, metric: 'euclidean', magnitude: 1e30 },
  { sizes: [6, 40], dims: 3, count: 1, metric: 'euclidean', magnitude: 1e-25 },
  { sizes: [6, 11], dims: 3, count: 3, metric: 'chebyshev', magnitude: 1 },
];

async function expectClosest(where, { sizes, dims, count, metric, magnitude }) {
  const labels = new Random(1).shuffle(
    Int32Array.from(sizes.flatMap((size, group) => Array(size).fill(group))),
  );
  // The groups overlap in part, so that their boxes rule out some rows and not all.
  const shiftAt = (at) => (at % dims === 0 ? 0.6 * labels[at / dims] : 0);
  const data = uniform(labels.length, dims).data.map((value, at) => (value + shiftAt(at)) * magnitude);
  const points = pointSet(data, dims, metric);
  const pairs = sizes.flatMap((_, to) => sizes.slice(0, to).map((_, from) => [from, to]));
  const [from, to] = [0, 1].map((side) => Int32Array.from(pairs, (pair) => pair[side]));
  const groups = { labels, clusterCount: sizes.length };
  const found = await onEngine(where, (engine) => closestAcross(engine, points, groups, { from, to }, count));
  const rowsOf = (group) => [...labels.keys()].filter((row) => labels[row] === group);
  pairs.forEach((pair, link) => {
    const [ours, theirs] = pair.map(rowsOf);
    const all = Float64Array.from(
      ours.flatMap((row) => theirs.map((other) => pairDistance(points, row, other))),
    );
    all.sort();
    for (let place = 0; place < count; place++)
      expect(found[link * count + place] / magnitude).toBeCloseTo((all[place] ?? Infinity) / magnitude, 5);
  });
}

it.each(VARIANTS)('finds the closest pairs of small groups: $name', async (variant) => {
  for (const scene of CASES) await expectClosest(variant, scene);
});

it('finds them by a neighbour search where a group is large', () =>
  expectClosest('cpu', { ...CASES[0], sizes: [3, 600, 20, 520], metric: 'manhattan' }));

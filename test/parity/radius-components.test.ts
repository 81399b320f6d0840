import { expect, it } from 'vitest';
import { radiusComponents } from '../../src/backend/passes/radius-components.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { onEngine, SCAN_VARIANTS } from '../support/engines.ts';
import { distanceTable } from '../support/oracle.ts';

/** Floods from each member in row order; other points then take their nearest member's label. */
function oracle(distances, radius, members) {
  const labels = distances.map(() => -1);
  const near = (row) => labels.flatMap((_, i) => (members[i] && distances[row][i] <= radius ? [i] : []));
  let clusterCount = 0;
  for (const start of labels.keys()) {
    if (!members[start] || labels[start] >= 0) continue;
    const reached = new Set([start]);
    for (const row of reached) for (const other of near(row)) reached.add(other);
    for (const row of reached) labels[row] = clusterCount;
    clusterCount++;
  }
  for (const row of labels.keys()) {
    if (members[row]) continue;
    const [nearest] = near(row).sort((a, b) => distances[row][a] - distances[row][b] || a - b);
    labels[row] = labels[nearest] ?? -1;
  }
  return { labels: Int32Array.from(labels), clusterCount };
}

/** Whole numbers, so that f32 is exact and ties are real: clumps of every width, and piles. */
function buildCase([metric, count, width, radius, memberShare, magnitude = 1], seed) {
  const random = new Random(seed);
  const rows = Array.from({ length: count }, () =>
    [40 * random.below(4), 0, 0].map((corner) => corner + random.below(width)),
  );
  const members = Uint8Array.from(rows, () => Number(random.uniform() < memberShare));
  // Math.hypot may round equal sums of squares apart.
  const distances = distanceTable(rows, rows, metric).map((row) => row.map(Math.fround));
  const data = Float32Array.from(rows.flat(), (value) => value * magnitude);
  return {
    points: pointSet(data, 3, metric),
    linking: { radius: radius * magnitude, members: memberShare < 1 ? members : undefined },
    expected: oracle(distances, radius, members),
  };
}

const CASES = [
  ['euclidean', 1, 1, 1, 1],
  ['euclidean', 9, 3, 2, 0],
  ['euclidean', 301, 1, 39, 0.5],
  ['euclidean', 301, 1, 40, 1],
  ['euclidean', 400, 9, 2, 0.6],
  ['euclidean', 400, 9, 2, 1, 2 ** 80],
  ['euclidean', 333, 30, 7, 0.8, 2 ** -80],
  ['euclidean', 333, 12, 11, 0.1],
  ['euclidean', 333, 12, 1000, 0.9],
  ['euclidean', 500, 20, 22, 0.05],
  ['euclidean', 500, 30, 25, 0.02],
  ['chebyshev', 300, 12, 2, 0.7],
  ['chebyshev', 300, 4, 3, 0.3],
].map(buildCase);

it.each(SCAN_VARIANTS)('links the members, and attaches the other points: $name', async (variant) => {
  for (const [index, { points, linking, expected }] of CASES.entries()) {
    // Each metric is a kernel to compile, and the keep does not depend on it.
    if (variant.backend === 'gpu' && points.metric !== 'euclidean') continue;
    const found = await onEngine(variant, (engine) => radiusComponents(engine, points, linking));
    expect(found, `case ${index}`).toEqual(expected);
  }
});

it.each(SCAN_VARIANTS)(
  'joins a subtree that only a point outside it holds together: $name',
  async (variant) => {
    // Two members of the first subtree are too far apart, and both are in reach of the last point.
    const rows = [
      ...Array(30).fill([0, 0, 0]),
      [0, 4, 0],
      [0, -4, 0],
      ...Array(32).fill([100, 0, 0]),
      [3, 0, 0],
    ];
    const members = Uint8Array.from(rows, (_, row) => Number(row >= 30));
    const points = pointSet(Float32Array.from(rows.flat()), 3);
    const found = await onEngine(variant, (engine) =>
      radiusComponents(engine, points, { radius: 5, members }),
    );
    expect(found).toEqual(oracle(distanceTable(rows, rows), 5, members));
    expect(found.clusterCount).toBe(2);
  },
);

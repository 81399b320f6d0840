import { expect, it } from 'vitest';
import { unpackBytes } from '../../src/backend/columns/fold.ts';
import { readColumn, readColumns } from '../../src/backend/columns/read.ts';
import { DeviceContext } from '../../src/backend/context.ts';
import { gridComponents } from '../../src/backend/passes/grid-components/grid-components.ts';
import { radiusComponents } from '../../src/backend/passes/radius-components.ts';
import { indexPoints } from '../../src/backend/tree/point-index.ts';
import { pointSet } from '../../src/data/point-set.ts';
import { Random } from '../../src/math/random.ts';
import { coreComponents } from '../../src/stages/graph/core-components.ts';
import { onEngine, SEARCH_VARIANTS } from '../support/engines.ts';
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

async function linkMembers(engine, points, { radius, members }) {
  const index = await indexPoints(engine, points);
  const positions = (await readColumn(engine, index.rows)).map((row, position) =>
    members?.[row] === 0 ? -1 : position,
  );
  const found = await readColumns(
    engine,
    await radiusComponents(engine, index, radius, engine.upload(positions)),
  );
  return { labels: found.labels, clusterCount: found.clusterCount[0] };
}

async function findClusters(engine, points, neighborhood) {
  const { labels, clusterCount, core } = await readColumns(
    engine,
    await coreComponents(engine, points, neighborhood),
  );
  return { labels, clusterCount: clusterCount[0], members: unpackBytes(core, points.count) };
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
    distances,
    linking: {
      radius: radius * magnitude,
      plainRadius: radius,
      members: memberShare < 1 ? members : undefined,
    },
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

it.each(SEARCH_VARIANTS)('links the members, and attaches the other points: $name', async (variant) => {
  for (const [index, { points, linking, expected }] of CASES.entries()) {
    // Each metric is a kernel to compile, and the keep does not depend on it.
    if (variant.backend === 'gpu' && points.metric !== 'euclidean') continue;
    const found = await onEngine(variant, (engine) => linkMembers(engine, points, linking));
    expect(found, `case ${index}`).toEqual(expected);
  }
});

it.each(SEARCH_VARIANTS)(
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
    const found = await onEngine(variant, (engine) => linkMembers(engine, points, { radius: 5, members }));
    expect(found).toEqual(oracle(distanceTable(rows, rows), 5, members));
    expect(found.clusterCount).toBe(2);
  },
);

const onGrid = (points, linking) => onEngine('cpu', (engine) => gridComponents(engine, points, linking));

it.each(SEARCH_VARIANTS)('finds the members, with no search in a full cell: $name', async (variant) => {
  for (const [index, { points, linking, distances }] of CASES.entries()) {
    if (variant.backend === 'gpu' && points.metric !== 'euclidean') continue;
    for (const minPoints of [1, 8, 40]) {
      const members = Uint8Array.from(distances, (row) =>
        Number(row.filter((gap) => gap <= linking.plainRadius).length >= minPoints),
      );
      const found = await onEngine(variant, (engine) =>
        findClusters(engine, points, { radius: linking.radius, minPoints }),
      );
      expect(found, `case ${index}, ${minPoints} points`).toEqual({
        ...oracle(distances, linking.plainRadius, members),
        members,
      });
    }
  }
});

it('finds the members on the grid, in any columns, metric and place', async () => {
  for (let trial = 0; trial < 300; trial++) {
    const random = new Random(trial);
    const pick = (...choices) => choices[random.below(choices.length)];
    const [dims, width, radius] = [pick(1, 2, 3, 3), pick(2, 6, 12, 40), pick(0.5, 1, 2, 3, 5)];
    const [metric, magnitude] = [pick('euclidean', 'manhattan', 'chebyshev'), pick(1, 1, 2 ** 70, 2 ** -70)];
    // 74 cells up the third column, the numbers of cells wrap round; after 148 they meet those at zero.
    const corners = [
      0,
      -width / 2,
      Math.floor(pick(73, 148) * radius),
      pick(-1, 1) * random.below(2 ** 22),
      2 ** 40,
    ];
    const rows = Array.from({ length: 1 + random.below(150) }, () => {
      const corner = pick(...corners);
      const place = (column) => Math.fround((column === dims - 1 ? corner : 0) + random.below(width));
      return Array.from({ length: dims }, (_, column) => place(column));
    });
    const distances = distanceTable(rows, rows, metric).map((row) => row.map(Math.fround));
    const minPoints = pick(1, 2, 4, 9, 2 ** 40);
    const members = Uint8Array.from(distances, (row) =>
      Number(row.filter((distance) => distance <= radius).length >= minPoints),
    );
    const data = Float32Array.from(rows.flat(), (value) => value * magnitude);
    const found = await onGrid(pointSet(data, dims, metric), {
      radius: radius * magnitude,
      minPoints,
    });
    expect(found, `trial ${trial}`).toEqual({ ...oracle(distances, radius, members), members });
  }
});

it.each([
  // Long enough for far cells to share numbers, and for the numbers to wrap round many times.
  ['a slab', [100_000, 2, 1], 1.5],
  ['a tower', [3, 3, 3000], 0.7],
  ['a sheet', [8, 8000], 1.4],
  ['a cube', [30, 30, 30], 0.75],
])('gives the same clusters of %s on the grid, on the tree and on threads', async (_, sides, radius) => {
  const random = new Random(1);
  const dims = sides.length;
  const data = new Float32Array(60_001 * dims).map((_, i) => random.uniform() * sides[i % dims]);
  const points = pointSet(data, dims);
  const cluster = (tuning) =>
    onEngine({ backend: 'cpu', context: new DeviceContext(undefined, tuning) }, (engine) =>
      findClusters(engine, points, { radius, minPoints: 4 }),
    );
  const expected = await cluster({ traversal: 'tree', threads: 1 });
  expect(expected.clusterCount).toBeGreaterThan(10);
  for (const tuning of [{ threads: 1 }, { threads: 4 }, { traversal: 'tree', threads: 4 }]) {
    const { labels, members } = await cluster(tuning);
    const differs = (label, row) => label !== expected.labels[row] || members[row] !== expected.members[row];
    expect(labels.findIndex(differs), JSON.stringify(tuning)).toBe(-1);
  }
});

it('leaves crowded cells to the tree', async () => {
  expect(await onGrid(pointSet(new Float32Array(5000), 1), { radius: 1, minPoints: 5 })).toBeUndefined();
});

import fc from 'fast-check';
import { prepare } from '../../src/data/prepare.ts';
import { readRows } from '../../src/data/rows.ts';
import { Random } from '../../src/math/random.ts';
import { distanceTable, tolerance } from './oracle.ts';

/** A tree kernel is compiled for its metric and dimension, so there are few of these. Above 16, tiles are dense. */
const SPACES = [
  { metric: 'euclidean', dims: [1, 3, 17, 70] },
  { metric: 'cosine', dims: [3, 33] },
  { metric: 'manhattan', dims: [4, 21] },
  { metric: 'chebyshev', dims: [2, 130] },
  { metric: 'haversine', dims: [2] },
];

const TEXTURES = {
  scattered: (random) => random.normal(),
  clumped: (random, row) => (row % 3) + 0.05 * random.normal(),
  // Whole numbers: every distance is exact, and most of them tie.
  lattice: (random) => random.below(4) + 1,
};

/** Every variant meets the same scenes, and the oracle is slow. */
const tables = {};

function drawRows({ metric, dims, texture, copies, magnitude }, count, random) {
  const rows = [];
  for (let row = 0; row < count; row++) {
    const values = Array.from({ length: dims }, () => TEXTURES[texture](random, row));
    if (row > 0 && random.uniform() < copies) rows.push([...rows[random.below(row)]]);
    else if (metric === 'haversine') rows.push([175 + 10 * values[0], 10 * values[1]]);
    else rows.push(values.map((value) => value * magnitude));
  }
  return rows;
}

/**
 * Points, a second set of queries, and the oracle's distances. `exact` says that f32 makes no error
 * in ordering them, so that ties must go to the lowest row.
 */
function buildScene(recipe) {
  const { metric, count, seed, texture } = recipe;
  const random = new Random(seed);
  const rows = drawRows(recipe, count, random);
  const queryRows = drawRows(recipe, 1 + random.below(40), random);
  const { points, frame } = prepare(readRows(rows), { metric });
  const queries = prepare(readRows(queryRows), {}, frame).points;
  const key = JSON.stringify(recipe);
  tables[key] ??= {
    distances: distanceTable(rows, rows, metric),
    queryDistances: distanceTable(queryRows, rows, metric),
  };
  const space = { ...points, extent: Math.max(points.extent, queries.extent) };
  return {
    metric,
    rows,
    points,
    queryRows,
    queries,
    random,
    ...tables[key],
    slack: (distance) => tolerance(space, distance),
    exact: texture === 'lattice' && metric !== 'cosine' && metric !== 'haversine',
  };
}

/** Checks a property on seeded scenes of every size, dimension and texture, `runs` for each metric. */
export async function forScenes(
  check,
  { runs = 3, metrics = SPACES.map(({ metric }) => metric), minCount = 1 } = {},
) {
  for (const [seed, { metric, dims }] of SPACES.entries()) {
    if (!metrics.includes(metric)) continue;
    const recipes = fc.record({
      metric: fc.constant(metric),
      dims: fc.constantFrom(...dims),
      count: fc.oneof(fc.integer({ min: minCount, max: minCount + 17 }), {
        weight: 2,
        arbitrary: fc.integer({ min: 60, max: 140 }),
      }),
      texture: fc.constantFrom(...Object.keys(TEXTURES)),
      copies: fc.constantFrom(0, 0.3, 0.9),
      magnitude: fc.constantFrom(1, 1, 2 ** -80, 2 ** 80),
      seed: fc.nat(),
    });
    // Every dimension is met at least once, at a size that fills several chunks.
    const examples = dims.map((columns, index) => [
      {
        metric,
        dims: columns,
        count: 131,
        texture: index % 2 ? 'lattice' : 'clumped',
        copies: 0.3,
        magnitude: 1,
        seed,
      },
    ]);
    const property = fc.asyncProperty(recipes, async (recipe) => void (await check(buildScene(recipe))));
    await fc.assert(property, {
      seed,
      examples,
      numRuns: runs + examples.length,
      unbiased: true,
      endOnFailure: true,
    });
  }
}

/** Throws unless `value` is from `low` to `high`. Far quicker than `expect`, for loops over pairs. */
export function assertBetween(value, low, high, what) {
  if (!(value >= low && value <= high)) throw new Error(`${what} is ${value}, outside ${low} to ${high}`);
}

/** Throws unless `distance` is the true one within the scene's tolerance. */
export function assertDistance(scene, distance, truth, what) {
  assertBetween(distance, truth - scene.slack(truth), truth + scene.slack(truth), what);
}

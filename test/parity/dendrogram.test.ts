import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readColumns } from '../../src/backend/columns/read.ts';
import { memberships } from '../../src/backend/passes/hierarchy/memberships.ts';
import { TILE_SHAPES } from '../../src/backend/tuning.ts';
import { sequence } from '../../src/math/order.ts';
import { Random } from '../../src/math/random.ts';
import { buildHierarchy } from '../../src/methods/density/hdbscan/hierarchy.ts';
import { chooseClusters } from '../../src/methods/density/hdbscan/selection.ts';
import { onEngine, variant } from '../support/engines.ts';

const CPU = variant('cpu', 'cpu', {});
const DEVICES = [
  variant('gpu, software tiles', 'gpu', { smallWorkOnDevice: true }),
  // The linkage matrix comes in parts above 128 points, and the host takes over above 330.
  variant('gpu, hardware tiles, parts', 'gpu', {
    smallWorkOnDevice: true,
    shape: TILE_SHAPES.hardware,
    maxColumnBytes: 4096,
  }),
];

/** The earlier vertex that each one hangs from. */
const SHAPES = {
  chain: (at) => at - 1,
  star: () => 0,
  binary: (at) => (at - 1) >> 1,
  bushy: (at, random) => random.below(at),
  stringy: (at, random) => at - 1 - random.below(Math.min(3, at)),
};
/** The weight of the edge that hangs it. On a chain, the ruler's takes the most levels. */
const WEIGHTS = {
  random: (_, random) => random.uniform(),
  rising: (at) => at,
  ruler: (at) => at & -at,
  equal: () => 3,
  ties: (_, random) => 1 + random.below(4),
  copies: (_, random) => Math.max(0, random.below(6) - 3),
  allCopies: () => 0,
  lastBits: (_, random) => 1 + random.below(5) * 2 ** -23,
  anySize: (_, random) => 2 ** (270 * random.uniform() - 145),
};

function treeOf({ count, shape, weights, seed }) {
  const random = new Random(seed);
  const rows = random.shuffle(sequence(count));
  const edges = Array.from({ length: count - 1 }, (_, i) => [
    rows[i + 1],
    rows[SHAPES[shape](i + 1, random)],
    Math.fround(WEIGHTS[weights](i + 1, random)),
  ]).sort((a, b) => a[2] - b[2]);
  const column = (Type, at) => Type.from(edges, (edge) => edge[at]);
  return { from: column(Int32Array, 0), to: column(Int32Array, 1), distances: column(Float32Array, 2) };
}

function run(where, { from, to, distances }, rule) {
  return onEngine(where, async (engine) => {
    const edges = { from: engine.upload(from), to: engine.upload(to), distances: engine.upload(distances) };
    const { clusters, ...columns } = await buildHierarchy(engine, edges, rule.minClusterSize, true);
    const labeled = await memberships(engine, { clusters, ...columns }, chooseClusters(clusters, rule));
    const { merges, ...read } = await readColumns(engine, { ...columns, ...labeled });
    return { ...clusters, ...read, merges: new Float64Array(merges.buffer) };
  });
}

/** By the definitions, on lists of points. */
function oracle({ from, to, distances }, minClusterSize) {
  const count = from.length + 1;
  const nodes = Array.from({ length: count }, (_, id) => ({ id, points: [id] }));
  const nodeOf = [...nodes];
  const merges = Array.from(distances).flatMap((height, edge) => {
    const sides = [nodeOf[from[edge]], nodeOf[to[edge]]].sort((a, b) => a.id - b.id);
    const node = { id: count + edge, points: sides.flatMap(({ points }) => points), sides, height };
    for (const point of node.points) nodeOf[point] = node;
    nodes.push(node);
    return [sides[0].id, sides[1].id, height, node.points.length];
  });
  const clusters = [{ parent: -1, birth: Infinity, points: nodes.at(-1).points }];
  const [lastClusters, exits] = [new Int32Array(count), new Float32Array(count)];
  const open = new Map([[nodes.at(-1), 0]]);
  const isLarge = ({ points }) => points.length >= minClusterSize;
  for (const node of nodes.slice(count).reverse()) {
    if (!open.has(node)) continue;
    const [parent, birth] = [open.get(node), node.height];
    const splits = node.sides.every(isLarge) && birth > 0;
    for (const side of node.sides) {
      const { points } = side;
      if (isLarge(side)) open.set(side, splits ? clusters.push({ parent, birth, points }) - 1 : parent);
      else for (const point of points) [lastClusters[point], exits[point]] = [parent, birth];
    }
  }
  const stabilities = clusters.map(({ birth, points }, cluster) => {
    const end = clusters.find(({ parent }) => parent === cluster)?.birth;
    const leaves = (point) => (lastClusters[point] === cluster ? exits[point] : end);
    return count > 1 ? points.reduce((sum, point) => sum + (1 / leaves(point) - 1 / birth), 0) : 0;
  });
  return {
    merges: Float64Array.from(merges),
    parents: Int32Array.from(clusters, ({ parent }) => parent),
    sizes: Int32Array.from(clusters, ({ points }) => points.length),
    births: Float64Array.from(clusters, ({ birth }) => birth),
    stabilities,
    lastClusters,
    exits,
  };
}

/** The reciprocals of heights that differ in their last bit cancel to 29 bits in a 64-bit float. */
function expectAlike(found, { stabilities, ...exact }) {
  for (const [name, values] of Object.entries(exact)) expect(found[name], name).toEqual(values);
  const isOff = (value, at) =>
    value !== found.stabilities[at] && !(Math.abs(found.stabilities[at] / value - 1) < 1e-8);
  expect(Array.from(stabilities).filter(isOff)).toEqual([]);
}

const RULE = { minClusterSize: 2, selection: 'eom', allowSingleCluster: false, radius: 0 };
const rules = fc.record({
  minClusterSize: fc.constantFrom(2, 3, 5, 40, 2 ** 32),
  selection: fc.constantFrom('eom', 'leaf'),
  allowSingleCluster: fc.boolean(),
  radius: fc.constantFrom(0, 0, 0.7, 3 - 1e-12),
});

describe.each(DEVICES)('on $name', (device) => {
  it.each(Object.keys(WEIGHTS))(
    'gives the hierarchy of the CPU and of the definition: %s weights',
    (weights) => {
      const trees = fc.record({
        count: fc.integer({ min: 1, max: 400 }),
        shape: fc.constantFrom(...Object.keys(SHAPES)),
        seed: fc.nat(),
      });
      const examples = [
        ...[1, 2, 3, 256].map((count) => [{ count, shape: 'chain', seed: 0 }, RULE]),
        [{ count: 200, shape: 'star', seed: 0 }, RULE],
      ];
      return fc.assert(
        fc.asyncProperty(trees, rules, async (shape, rule) => {
          const tree = treeOf({ ...shape, weights });
          const [found, twin] = [await run(device, tree, rule), await run(CPU, tree, rule)];
          const defined = oracle(tree, rule.minClusterSize);
          expectAlike(found, twin);
          expectAlike(found, defined);
          expectAlike(twin, defined);
        }),
        { seed: weights.length, numRuns: 12, examples },
      );
    },
  );
});

it.each([
  ['stringy', 'random'],
  ['chain', 'rising'],
  ['bushy', 'ties'],
])('repeats to the bit on a large tree: %s, %s', async (shape, weights) => {
  const tree = treeOf({ count: 40_000, shape, weights, seed: 1 });
  const rule = { ...RULE, allowSingleCluster: true };
  const found = await run('gpu', tree, rule);
  expectAlike(found, await run('cpu', tree, rule));
  expect((await run('gpu', tree, rule)).stabilities).toEqual(found.stabilities);
});

it.each([CPU, ...DEVICES])('rounds memberships to the nearest float: $name', async (where) => {
  const tree = treeOf({ count: 300, shape: 'star', weights: 'random', seed: 2 });
  const { probabilities, exits } = await run(where, tree, { ...RULE, allowSingleCluster: true, radius: 1 });
  expect(probabilities).toEqual(exits.map((exit) => tree.distances[0] / exit));
});

import type { Column } from '../../backend/columns/column.ts';
import { gather, numbered, placesOf } from '../../backend/columns/move.ts';
import type { AnyPoints } from '../../backend/columns/points.ts';
import { readColumns } from '../../backend/columns/read.ts';
import { type Engine, tidied } from '../../backend/engine.ts';
import {
  boruvka,
  coreDistancesOf,
  type EdgeColumns,
  type ForestStart,
  takeCores,
} from '../../backend/passes/boruvka.ts';
import { nearest, neighborPairs } from '../../backend/passes/neighbors/neighbors.ts';
import { search } from '../../backend/search/search.ts';
import { indexPoints, type PointIndex } from '../../backend/tree/point-index.ts';
import type { Edges } from '../../hierarchy/tree.ts';
import { LARGEST_FLOAT } from '../../math/float.ts';
import { sequence } from '../../math/order.ts';

/** Lightest first, each edge from its lower row to its higher. */
export interface SpanningTree extends Edges {
  readonly distances: Float32Array;
}

export interface SpanningStart {
  /** Points with the same number start out joined; one with −1 starts alone. */
  readonly components?: Int32Array;
  /** An edge then weighs the greatest of its length and its two ends' core distances. */
  readonly coreDistances?: Float32Array;
}

/** Lists of these lengths settle the first rounds. Longer ones cost more to find than they save. */
const SHORTEST_LIST = 8;
const LONGEST_LIST = 16;
/** Neighbours held at once while core distances are read from long lists. */
const BATCH_NEIGHBORS = 2 ** 22;
/** Lists that reach to the core distance spare a second search, so they are held if they are no larger than this. */
const HELD_LISTS = { longest: 32, neighbors: 2 ** 24 };
const USUAL_PASSES = 12;

async function listNeighbors(engine: Engine, points: AnyPoints, wanted = 0): Promise<Column> {
  const usual = wanted > SHORTEST_LIST || points.dims > LONGEST_LIST ? LONGEST_LIST : SHORTEST_LIST;
  const isHeld = wanted <= HELD_LISTS.longest && wanted * points.count <= HELD_LISTS.neighbors;
  const count = Math.min(isHeld ? Math.max(usual, wanted) : usual, points.count - 1);
  return (await engine.stage('neighbors', 0.3, () => neighborPairs(engine, points, count))).pairs;
}

function playRounds(engine: Engine, index: PointIndex, start: ForestStart): Promise<EdgeColumns> {
  return engine.stage('rounds', 1, () => boruvka(engine, index, start), USUAL_PASSES);
}

/** A component's root is its first row. */
async function joinedAtStart(
  engine: Engine,
  { rows }: PointIndex,
  components: Int32Array,
): Promise<ForestStart['joined']> {
  const firsts = new Map<number, number>();
  const roots = components.map((component, row) => {
    if (component >= 0 && !firsts.has(component)) firsts.set(component, row);
    return firsts.get(component) ?? row;
  });
  const inTreeOrder = await gather(engine, engine.upload(roots), rows);
  return {
    components: await gather(engine, await placesOf(engine, rows), inTreeOrder),
    count: roots.reduce((total, root, row) => total + Number(root === row), 0),
  };
}

/** The minimum spanning tree; or, from given components, the lightest edges that join them all. */
export const minimumSpanningTree = tidied(
  async (
    engine,
    points: AnyPoints,
    { components, coreDistances }: SpanningStart = {},
  ): Promise<SpanningTree> => {
    const pairs = components ? undefined : await listNeighbors(engine, points);
    const index = await indexPoints(engine, points);
    // A core key must stay below the key of a pair that does not count.
    const keys = coreDistances?.map((distance) => Math.min(index.keys.toKey(distance), LARGEST_FLOAT / 2));
    const cores = keys && (await gather(engine, engine.upload(keys), index.rows));
    const joined = components && (await joinedAtStart(engine, index, components));
    return readColumns(engine, { ...(await playRounds(engine, index, { pairs, cores, joined })) });
  },
);

/** The key of each point's `others`-th neighbour, from the lists if they reach it, and else batch by batch. */
const coreKeys = tidied(async (engine, index: PointIndex, pairs: Column, others: number) => {
  const { count } = index.points;
  const cores = engine.zeros(Uint32Array, count);
  if (2 * others <= pairs.width) {
    if (others > 0) await takeCores(engine, pairs, await numbered(engine, count), others - 1, cores);
    return cores;
  }
  const [positions, batch] = [sequence(count), Math.ceil(BATCH_NEIGHBORS / others)];
  for (let first = 0; first < count; first += batch) {
    await engine.tidy(async (scope) => {
      const askers = scope.upload(positions.subarray(first, first + batch));
      await takeCores(
        scope,
        await search(scope, index, nearest(others), Uint32Array, askers),
        askers,
        others - 1,
        cores,
      );
    });
  }
  return cores;
});

/** The tree under mutual reachability. A core distance is the radius that holds `minPoints`, the point counted. */
export const reachabilityEdges = tidied(async (engine, points: AnyPoints, minPoints: number) => {
  const others = Math.min(minPoints, points.count) - 1;
  const pairs = await listNeighbors(engine, points, others);
  const index = await indexPoints(engine, points);
  const [share, passes] = [
    2 * others > pairs.width ? 0.3 : 0,
    Math.ceil((points.count * minPoints) / BATCH_NEIGHBORS),
  ];
  const cores = await engine.stage(
    'core distances',
    share,
    () => coreKeys(engine, index, pairs, others),
    passes,
  );
  const edges = await playRounds(engine, index, { pairs, cores: others > 0 ? cores : undefined });
  return { ...edges, coreDistances: await coreDistancesOf(engine, index, cores) };
});

export const reachabilityTree = tidied(async (engine, points: AnyPoints, minPoints: number) =>
  readColumns(engine, await reachabilityEdges(engine, points, minPoints)),
);

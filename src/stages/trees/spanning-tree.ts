import type { Engine } from '../../backend/engine.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { firstCopies } from '../../data/copies.ts';
import { type PointSet, pairKey, selectRows } from '../../data/point-set.ts';
import type { Edges } from '../../hierarchy/tree.ts';
import { ascendingOrder, sequence } from '../../math/order.ts';
import { Boruvka } from './boruvka.ts';

/** Lightest first, each edge from its lower row to its higher. */
export interface SpanningTree extends Edges {
  readonly distances: Float32Array;
}

export interface SpanningStart {
  /** Points with the same number start out joined; one with −1 starts alone. */
  readonly components?: Int32Array;
  /** An edge then weighs the greatest of its length and its two ends' core distances. */
  readonly coreDistances?: Float32Array;
  /** Exact neighbour lists of all points, if they are at hand. */
  readonly neighbors?: Neighbors;
}

/** Lists of these lengths settle the first rounds. Longer ones cost more to find than they save. */
const SHORTEST_LIST = 8;
const LONGEST_LIST = 16;
/** Neighbours held at once while core distances are read from long lists. */
const BATCH_NEIGHBORS = 2 ** 22;
/** Lists that reach to the core distance spare a second search, so they are held if they are no larger than this. */
const HELD_LISTS = { longest: 32, neighbors: 2 ** 24 };
const USUAL_PASSES = 12;

function listNeighbors(engine: Engine, points: PointSet, wanted = 0): Promise<Neighbors> {
  const usual = wanted > SHORTEST_LIST || points.dims > LONGEST_LIST ? LONGEST_LIST : SHORTEST_LIST;
  const isHeld = wanted <= HELD_LISTS.longest && wanted * points.count <= HELD_LISTS.neighbors;
  const count = isHeld ? Math.max(usual, wanted) : usual;
  return findNeighbors(engine, points, Math.min(count, points.count - 1));
}

function joinComponents(forest: Boruvka, components: Int32Array): void {
  const firsts = new Map<number, number>();
  components.forEach((component, point) => {
    if (component < 0) return;
    const first = firsts.get(component);
    if (first === undefined) firsts.set(component, point);
    else forest.sets.union(first, point);
  });
}

function hasCopies({ count, distances }: Neighbors): boolean {
  for (let at = 0; at < distances.length; at += count) if (distances[at] === 0) return true;
  return false;
}

/** A copy joins its first, which then searches for both. */
function joinCopies(forest: Boruvka, points: PointSet, cores: Float32Array, startsAlone: boolean): void {
  firstCopies(points).forEach((first, point) => {
    // A point's lightest edge need not be the lightest of a larger component, unless it weighs nothing.
    if (first === point || cores[first] !== cores[point] || (cores[point] > 0 && !startsAlone)) return;
    forest.link(first, point, cores[point]);
    forest.retire(point);
  });
}

/** The minimum spanning tree; or, from given components, the lightest edges that join them all. */
export async function minimumSpanningTree(
  engine: Engine,
  points: PointSet,
  { components, coreDistances, neighbors }: SpanningStart = {},
): Promise<SpanningTree> {
  const lists =
    neighbors ??
    (components ? undefined : await engine.stage('neighbors', 0.4, () => listNeighbors(engine, points)));
  const cores = coreDistances ?? new Float32Array(points.count);
  const forest = new Boruvka(points, cores, lists?.count ? lists : undefined);
  if (components) joinComponents(forest, components);
  if (!lists?.count || hasCopies(lists)) joinCopies(forest, points, cores, !components);
  const play = async (): Promise<void> => {
    while (await forest.round(engine)) await engine.tick(0);
  };
  await engine.stage('rounds', 1, play, USUAL_PASSES);

  const { from, to, edgeCount } = forest;
  const distances = forest.distances.subarray(0, edgeCount);
  // Core distances make many ties. The shorter edge goes first, so that a point joins the nearer side.
  const lengths =
    coreDistances && new Float64Array(edgeCount).map((_, at) => pairKey(points, from[at], to[at]));
  const order = ascendingOrder(distances, lengths && ascendingOrder(lengths));
  return {
    from: new Int32Array(edgeCount).map((_, at) => from[order[at]]),
    to: new Int32Array(edgeCount).map((_, at) => to[order[at]]),
    distances: distances.map((_, at) => distances[order[at]]),
  };
}

/** The distance from each point to its `rank`-th nearest, itself counted, without holding all the lists. */
async function rankedDistances(engine: Engine, points: PointSet, rank: number): Promise<Float32Array> {
  const ranked = new Float32Array(points.count);
  const rows = sequence(points.count);
  const batch = Math.ceil(BATCH_NEIGHBORS / rank);
  for (let first = 0; first < points.count; first += batch) {
    const queries = selectRows(points, rows.subarray(first, first + batch));
    const { distances } = await findNeighbors(engine, points, rank, queries);
    for (let i = 0; i < queries.count; i++) ranked[first + i] = distances[(i + 1) * rank - 1];
  }
  return ranked;
}

/** The tree under mutual reachability. A core distance is the radius that holds `minPoints`, the point counted. */
export async function reachabilityTree(
  engine: Engine,
  points: PointSet,
  minPoints: number,
): Promise<SpanningTree & { readonly coreDistances: Float32Array }> {
  const others = Math.min(minPoints, points.count) - 1;
  const neighbors = await engine.stage('neighbors', 0.3, () => listNeighbors(engine, points, others));
  const { count, distances } = neighbors;
  const coreDistances = await engine.stage(
    'core distances',
    others > count ? 0.3 : 0,
    () =>
      others > count
        ? rankedDistances(engine, points, others + 1)
        : new Float32Array(points.count).map((_, row) =>
            others > 0 ? distances[row * count + others - 1] : 0,
          ),
    Math.ceil((points.count * minPoints) / BATCH_NEIGHBORS),
  );
  const start = { neighbors, coreDistances: others > 0 ? coreDistances : undefined };
  return { ...(await minimumSpanningTree(engine, points, start)), coreDistances };
}

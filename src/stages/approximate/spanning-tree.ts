// Spanning trees that are light, though not always the lightest, in place of Borůvka's rounds over all pairs.

import type { Engine } from '../../backend/engine.ts';
import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { type PointSet, selectRows } from '../../data/point-set.ts';
import { ascendingOrder, indicesWhere } from '../../math/order.ts';
import { UnionFind } from '../../math/union-find.ts';
import { neighborLists } from '../graph/neighbor-lists.ts';
import { minimumSpanningTree, type SpanningStart, type SpanningTree } from '../trees/spanning-tree.ts';

/** The sample has this many times √n points, so that its pairs grow as n does. */
const SAMPLE_PER_ROOT = 12;
/** Shorter lists leave many parts. */
const SHORTEST_LIST = 16;

type Link = (a: number, b: number, weight: number) => void;

/** Offers every listed edge, lightest first; of equal ones, the shorter. */
function offerListed({ count, indices, distances }: Neighbors, link: Link, cores?: Float32Array): void {
  const weights = cores
    ? distances.map((distance, at) => Math.max(distance, cores[Math.floor(at / count)], cores[indices[at]]))
    : distances;
  for (const at of ascendingOrder(weights, cores && ascendingOrder(distances)))
    link(Math.floor(at / count), indices[at], weights[at]);
}

/** Offers the lightest edges that join the sets, among a sample that has some points of each. */
async function offerSampled(
  engine: Engine,
  points: PointSet,
  sets: UnionFind,
  link: Link,
  cores?: Float32Array,
): Promise<void> {
  const stride = Math.ceil(Math.sqrt(points.count) / SAMPLE_PER_ROOT);
  const seen = new Uint32Array(points.count);
  const taken = seen.map((_, row) => Number(seen[sets.find(row)]++ % stride === 0));
  const rows = indicesWhere(points.count, (row) => taken[row] === 1);
  const { from, to, distances } = await minimumSpanningTree(engine, selectRows(points, rows), {
    components: Int32Array.from(rows, (row) => sets.find(row)),
    coreDistances: cores && Float32Array.from(rows, (row) => cores[row]),
  });
  for (let edge = 0; edge < from.length; edge++) link(rows[from[edge]], rows[to[edge]], distances[edge]);
}

/**
 * As `minimumSpanningTree`, from the edges of `neighbors` alone, which need not be exact. The parts
 * that they leave are joined through a sample. Every edge has its true weight.
 */
export async function approximateSpanningTree(
  engine: Engine,
  points: PointSet,
  { components, coreDistances, neighbors }: SpanningStart & { readonly neighbors?: Neighbors } = {},
): Promise<SpanningTree> {
  const sets = new UnionFind(points.count);
  const firsts = new Map<number, number>();
  components?.forEach((component, row) => {
    if (component < 0) return;
    if (!firsts.has(component)) firsts.set(component, row);
    sets.union(firsts.get(component) ?? row, row);
  });
  const [from, to] = [new Int32Array(points.count), new Int32Array(points.count)];
  const distances = new Float32Array(points.count);
  let edgeCount = 0;
  const link: Link = (a, b, weight) => {
    if (!sets.union(a, b)) return;
    from[edgeCount] = Math.min(a, b);
    to[edgeCount] = Math.max(a, b);
    distances[edgeCount++] = weight;
  };
  if (neighbors) offerListed(neighbors, link, coreDistances);
  await offerSampled(engine, points, sets, link, coreDistances);
  const order = ascendingOrder(distances.subarray(0, edgeCount));
  return {
    from: Int32Array.from(order, (edge) => from[edge]),
    to: Int32Array.from(order, (edge) => to[edge]),
    distances: Float32Array.from(order, (edge) => distances[edge]),
  };
}

/** As `reachabilityTree`, for more than `minPoints` points. No core distance is below the true one. */
export async function approximateReachabilityTree(
  engine: Engine,
  points: PointSet,
  minPoints: number,
  seed: number,
): Promise<SpanningTree & { readonly coreDistances: Float32Array }> {
  const count = Math.max(SHORTEST_LIST, minPoints - 1);
  const neighbors = await engine.stage('neighbors', 0.8, () =>
    neighborLists(engine, points, count, { approximate: true, seed }),
  );
  const coreDistances = new Float32Array(points.count).map((_, row) =>
    minPoints > 1 ? neighbors.distances[row * count + minPoints - 2] : 0,
  );
  return { ...(await approximateSpanningTree(engine, points, { neighbors, coreDistances })), coreDistances };
}

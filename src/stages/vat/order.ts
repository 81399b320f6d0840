import type { Engine } from '../../backend/engine.ts';
import { allDistances } from '../../backend/passes/all-distances.ts';
import { farthestAlike } from '../../backend/passes/farthest-alike.ts';
import { type PointSet, pairDistance } from '../../data/point-set.ts';
import { directedGraph } from '../../math/graph.ts';
import { MinHeap } from '../../math/heap.ts';
import { sequence } from '../../math/order.ts';
import { minimumSpanningTree, type SpanningTree } from '../trees/spanning-tree.ts';

/** A minimum spanning tree in the order in which Prim's algorithm grows it. Each array goes by position. */
export interface VatTree {
  /** The point at each position. */
  readonly order: Uint32Array;
  /** The earlier position that it is joined to; −1 for the first. */
  readonly parent: Int32Array;
  /** The length of that edge; 0 for the first. */
  readonly height: Float32Array;
}

/** Up to here the matrix is small, and breaks ties as the paper does. */
const LARGEST_MATRIX_SIDE = 2400;
/** Keeps a distance that was measured in f64 below the same one in f32. */
const ROUNDING_MARGIN = 0.999;

function emptyTree(count: number): VatTree {
  return {
    order: new Uint32Array(count),
    parent: new Int32Array(count).fill(-1),
    height: new Float32Array(count),
  };
}

function firstLargest(values: Float32Array): number {
  let largest = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[largest]) largest = at;
  return largest;
}

/** The VAT order of a symmetric matrix. It begins at `start`, or else at an end of the farthest pair. */
export function vatOfMatrix(matrix: Float32Array, start?: number): VatTree {
  const count = Math.sqrt(matrix.length);
  const tree = emptyTree(count);
  const waiting = sequence(count);
  const near = new Float32Array(count).fill(Infinity);
  const nearPosition = new Int32Array(count);
  let latest = start ?? Math.floor(firstLargest(matrix) / count);
  tree.order[0] = latest;
  for (let position = 1; position < count; position++) {
    let next = -1;
    for (let from = 0, to = 0; from <= count - position; from++) {
      const point = waiting[from];
      if (point === latest) continue;
      waiting[to++] = point;
      if (matrix[latest * count + point] < near[point]) {
        near[point] = matrix[latest * count + point];
        nearPosition[point] = position - 1;
      }
      if (next < 0 || near[point] < near[next]) next = point;
    }
    tree.order[position] = next;
    tree.parent[position] = nearPosition[next];
    tree.height[position] = near[next];
    latest = next;
  }
  return tree;
}

/** Prim's algorithm needs no edges but those of the tree that it will find. */
function vatOfTree({ from, to, distances }: SpanningTree, start: number): VatTree {
  const count = from.length + 1;
  const { starts, targets, weights } = directedGraph(count, (add) =>
    distances.forEach((distance, edge) => {
      add(from[edge], to[edge], distance);
      add(to[edge], from[edge], distance);
    }),
  );
  const tree = emptyTree(count);
  const reachedFrom = new Int32Array(count).fill(-1);
  const frontier = new MinHeap();
  frontier.push(0, start);
  for (let position = 0; position < count; position++) {
    tree.height[position] = frontier.leastKey;
    const point = frontier.pop();
    tree.order[position] = point;
    tree.parent[position] = reachedFrom[point];
    for (let edge = starts[point]; edge < starts[point + 1]; edge++) {
      if (targets[edge] === start || reachedFrom[targets[edge]] >= 0) continue;
      reachedFrom[targets[edge]] = position;
      frontier.push(weights[edge], targets[edge]);
    }
  }
  return tree;
}

async function endOfFarthestPair(engine: Engine, points: PointSet): Promise<number> {
  const distancesFrom = (row: number): Float32Array =>
    new Float32Array(points.count).map((_, other) => pairDistance(points, row, other));
  const fromRim = distancesFrom(firstLargest(distancesFrom(0)));
  const atLeast = ROUNDING_MARGIN * fromRim[firstLargest(fromRim)];
  if (atLeast === 0) return 0;
  const labels = new Int32Array(points.count);
  const { indices, distances } = await farthestAlike(engine, points, { labels, atLeast });
  return firstLargest(distances.map((distance, row) => (indices[row] < 0 ? 0 : distance)));
}

/** The VAT order of points, in linear memory unless they are few. */
export async function vatOfPoints(engine: Engine, points: PointSet, start?: number): Promise<VatTree> {
  if (points.count <= LARGEST_MATRIX_SIDE)
    return vatOfMatrix(await allDistances(engine, points, points), start);
  const first = start ?? (await engine.stage('farthest pair', 0.2, () => endOfFarthestPair(engine, points)));
  return vatOfTree(await engine.stage('tree', 0.8, () => minimumSpanningTree(engine, points)), first);
}

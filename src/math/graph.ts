import { numberGroups, type Partition } from './labels.ts';
import { UnionFind } from './union-find.ts';

/** A sparse graph in compressed rows: the edges of node i are those from starts[i] up to starts[i + 1]. */
export interface Graph {
  readonly count: number;
  readonly starts: Uint32Array;
  readonly targets: Uint32Array;
  readonly weights: Float64Array;
}

/** Calls `add` for each edge, and does the same again when it is called again. */
export type EdgeSource = (add: (from: number, to: number, weight: number) => void) => void;

/** Each node's edges stay in the order in which they were added. */
export function directedGraph(count: number, edges: EdgeSource): Graph {
  const starts = new Uint32Array(count + 1);
  edges((from) => starts[from + 1]++);
  for (let node = 0; node < count; node++) starts[node + 1] += starts[node];
  const ends = starts.slice();
  const targets = new Uint32Array(starts[count]);
  const weights = new Float64Array(starts[count]);
  edges((from, to, weight) => {
    targets[ends[from]] = to;
    weights[ends[from]++] = weight;
  });
  return { count, starts, targets, weights };
}

export function edgesOf({ count, starts, targets, weights }: Graph): EdgeSource {
  return (add) => {
    for (let node = 0; node < count; node++) {
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) add(node, targets[edge], weights[edge]);
    }
  };
}

/** Every edge in both directions. The weights of repeats add up; loops and edges of weight zero are left out. */
export function undirectedGraph(count: number, edges: EdgeSource): Graph {
  const { starts, targets, weights } = directedGraph(count, (add) =>
    edges((from, to, weight) => {
      if (from === to || weight === 0) return;
      add(from, to, weight);
      add(to, from, weight);
    }),
  );
  const latestEdge = new Int32Array(count).fill(-1);
  let kept = 0;
  for (let node = 0, edge = 0; node < count; node++) {
    starts[node] = kept;
    for (; edge < starts[node + 1]; edge++) {
      const target = targets[edge];
      if (latestEdge[target] >= starts[node]) weights[latestEdge[target]] += weights[edge];
      else {
        latestEdge[target] = kept;
        targets[kept] = target;
        weights[kept++] = weights[edge];
      }
    }
  }
  starts[count] = kept;
  return { count, starts, targets: targets.slice(0, kept), weights: weights.slice(0, kept) };
}

/** The total weight of each node's edges. */
export function degrees({ count, starts, weights }: Graph): Float64Array {
  const totals = new Float64Array(count);
  for (let node = 0; node < count; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) totals[node] += weights[edge];
  }
  return totals;
}

/** The parts that edges join, whatever their direction, numbered by their lowest node. */
export function connectedComponents(count: number, edges: EdgeSource): Partition {
  const sets = new UnionFind(count);
  edges((from, to) => sets.union(from, to));
  return numberGroups(sets.roots());
}

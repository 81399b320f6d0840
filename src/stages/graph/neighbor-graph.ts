import type { Neighbors } from '../../backend/passes/neighbors/lists.ts';
import { directedGraph, type EdgeSource, type Graph } from '../../math/graph.ts';

/** An edge from each point to each of its neighbours. `weigh` takes its place in the lists; zero drops it. */
export function neighborEdges(
  { count, indices }: Neighbors,
  weigh: (entry: number) => number = () => 1,
): EdgeSource {
  return (add) => {
    for (let entry = 0; entry < indices.length; entry++) {
      const weight = weigh(entry);
      if (weight !== 0) add(Math.floor(entry / count), indices[entry], weight);
    }
  };
}

/** For each point, the points that have it as a neighbour, ascending. */
export function reverseNeighbors(neighbors: Neighbors, pointCount: number): Graph {
  const edges = neighborEdges(neighbors);
  return directedGraph(pointCount, (add) => edges((from, to, weight) => add(to, from, weight)));
}

/** For each point, how many points have it as a neighbour. */
export function reverseCounts({ indices }: Neighbors, pointCount: number): Uint32Array {
  const counts = new Uint32Array(pointCount);
  for (let entry = 0; entry < indices.length; entry++) counts[indices[entry]]++;
  return counts;
}

/** For each point, how many of its neighbours are mutual, from the flags of `mutualFlags`. */
export function mutualCounts(mutual: Uint8Array, pointCount: number): Uint32Array {
  const counts = new Uint32Array(pointCount);
  const width = mutual.length / pointCount;
  for (let row = 0; row < pointCount; row++) {
    for (let entry = row * width; entry < (row + 1) * width; entry++) counts[row] += mutual[entry];
  }
  return counts;
}

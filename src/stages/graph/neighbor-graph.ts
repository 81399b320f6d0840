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

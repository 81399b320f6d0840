import { pairDistance } from '../../../data/point-set.ts';
import { edgesOf, undirectedGraph } from '../../../math/graph.ts';
import type { Cover } from './knots.ts';

/** Pairs of adjacent knots, each from its lower knot to its higher. */
export interface KnotEdges {
  /** The knot at one end of each edge. */
  readonly from: Int32Array;
  /** The knot at its other end. */
  readonly to: Int32Array;
  /** How many points have these two as their nearest knots. */
  readonly supports: Uint32Array;
  /** The distance between the two. */
  readonly lengths: Float64Array;
}

/** The edges of the knots' Delaunay graph that at least `minSupport` points bear out. */
export function supportedEdges({ knots, cells, seconds }: Cover, minSupport: number): KnotEdges {
  const graph = undirectedGraph(knots.count, (add) => {
    for (let row = 0; row < seconds.length; row++)
      if (seconds[row] >= 0) add(cells.labels[row], seconds[row], 1);
  });
  const edges: { from: number; to: number; support: number }[] = [];
  edgesOf(graph)((from, to, support) => {
    if (from < to && support >= minSupport) edges.push({ from, to, support });
  });
  edges.sort((a, b) => a.from - b.from || a.to - b.to);
  return {
    from: Int32Array.from(edges, ({ from }) => from),
    to: Int32Array.from(edges, ({ to }) => to),
    supports: Uint32Array.from(edges, ({ support }) => support),
    lengths: Float64Array.from(edges, ({ from, to }) => pairDistance(knots, from, to)),
  };
}

/** The share of all points that support each edge, for each unit of its length. */
export function voronoiWeights({ supports, lengths }: KnotEdges, pointCount: number): Float64Array {
  return lengths.map((length, edge) => supports[edge] / (pointCount * length));
}

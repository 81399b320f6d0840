import { MIDPOINT_WORDS, type SegmentCosts } from '../../backend/passes/warp-distances/warp-distances.ts';
import { connectedComponents, directedGraph, edgesOf, type Graph } from '../../math/graph.ts';
import { MinHeap } from '../../math/heap.ts';
import { clusterMembers } from '../../math/labels.ts';
import { range } from '../../math/statistics.ts';

/** Road segments, as plain data. */
export type Network =
  | {
      readonly form: 'edges';
      readonly count: number;
      readonly ends: Uint32Array;
      readonly lengths: Float64Array;
    }
  | { readonly form: 'distances'; readonly count: number; readonly distances: Float32Array }
  /** Three coordinates for each. */
  | { readonly form: 'midpoints'; readonly count: number; readonly midpoints: Float64Array };
type Roads = Extract<Network, { form: 'edges' }>;

/** Distances between segments that are remembered: the whole table, up to 5792 segments. */
const REMEMBERED = 2 ** 25;

/** Dijkstra's algorithm: from the nearest of the sources to each node. */
function shortestPaths({ count, starts, targets, weights }: Graph, sources: Iterable<number>): Float64Array {
  const reached = new Float64Array(count).fill(Infinity);
  const frontier = new MinHeap();
  const reach = (node: number, distance: number): void => {
    if (distance >= reached[node]) return;
    reached[node] = distance;
    frontier.push(distance, node);
  };
  for (const source of sources) reach(source, 0);
  while (frontier.size > 0) {
    const distance = frontier.leastKey;
    const node = frontier.pop();
    if (distance > reached[node]) continue;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++)
      reach(targets[edge], distance + weights[edge]);
  }
  return reached;
}

/** Twice the longest path that two sweeps of each part find, which is more than any distance within a part. */
function distanceAcrossParts(graph: Graph): number {
  const parts = clusterMembers(connectedComponents(graph.count, edgesOf(graph)));
  const first = shortestPaths(
    graph,
    parts.map(([node]) => node),
  );
  const rims = parts.map((nodes) => nodes.reduce((far, node) => (first[node] > first[far] ? node : far)));
  return 2 * range(shortestPaths(graph, rims))[1] + range(graph.weights)[1] || 1;
}

/** From midpoint to midpoint along the roads. A row is computed when it is first needed. */
function roadCosts({ count, ends, lengths }: Roads): SegmentCosts {
  const graph = directedGraph(range(ends)[1] + 1, (add) => {
    for (let end = 0; end < ends.length; end++) add(ends[end], ends[end ^ 1], lengths[end >> 1]);
  });
  const unconnected = distanceAcrossParts(graph);
  const rows = new Map<number, Float32Array>();
  const measure = (segment: number): Float32Array => {
    const reached = shortestPaths(graph, ends.subarray(2 * segment, 2 * segment + 2));
    const row = new Float32Array(count);
    for (let other = 0; other < count; other++) {
      const between = Math.min(reached[ends[2 * other]], reached[ends[2 * other + 1]]);
      row[other] = between < Infinity ? between + (lengths[segment] + lengths[other]) / 2 : unconnected;
    }
    row[segment] = 0;
    return row;
  };
  const rowOf = (segment: number): Float32Array => {
    const row = rows.get(segment) ?? measure(segment);
    if (rows.size * count > REMEMBERED) rows.clear();
    rows.set(segment, row);
    return row;
  };
  return { count, unit: 1, rowOf };
}

/** Moved to the first of them and scaled by a power of two, so that squares keep their digits in f32. */
function midpointCosts(count: number, given: Float64Array): SegmentCosts {
  const moved = given.map((value, at) => value - given[at % 3]);
  const unit = 2 ** Math.ceil(Math.log2(range(moved.map(Math.abs))[1] || 1));
  const midpoints = new Float32Array(MIDPOINT_WORDS * count);
  for (let at = 0; at < moved.length; at++)
    midpoints[MIDPOINT_WORDS * Math.floor(at / 3) + (at % 3)] = moved[at] / unit;
  return { count, unit, midpoints };
}

export function costsOf(network: Network): SegmentCosts {
  const { count } = network;
  if (network.form === 'edges') return roadCosts(network);
  if (network.form === 'midpoints') return midpointCosts(count, network.midpoints);
  return {
    count,
    unit: 1,
    rowOf: (segment) => network.distances.subarray(segment * count, (segment + 1) * count),
  };
}

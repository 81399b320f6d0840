import type { Engine } from '../../backend/engine.ts';
import { firstEqualRows } from '../../data/copies.ts';
import { cutToCount } from '../../hierarchy/cuts.ts';
import { degrees } from '../../math/graph.ts';
import { MinHeap } from '../../math/heap.ts';
import { numberGroups, type Partition } from '../../math/labels.ts';
import { contract, cutCost, type GroupGraph } from './group-graph.ts';

const MOST_SWEEPS = 20;
/** A move must gain more than rounding could. */
const LEAST_GAIN = 1e-12;
/** Pieces this many times as numerous as the clusters are so small that single groups do as well. */
const FINEST_PIECES = 256;

/** Gives each group without a label that of its most strongly linked neighbour, the strongest links first. */
export function shareOut({ count, starts, targets, weights, volumes }: GroupGraph, labels: Int32Array): void {
  const links = new MinHeap();
  const sources = new Uint32Array(targets.length);
  const reachOut = (group: number): void => {
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      sources[at] = group;
      if (labels[targets[at]] < 0)
        links.push(-weights[at] / Math.sqrt(volumes[group]) / Math.sqrt(volumes[targets[at]]), at);
    }
  };
  for (let group = 0; group < count; group++) if (labels[group] >= 0) reachOut(group);
  while (links.size > 0) {
    const at = links.pop();
    if (labels[targets[at]] >= 0) continue;
    labels[targets[at]] = labels[sources[at]];
    reachOut(targets[at]);
  }
}

/** Moves groups to neighbouring clusters for as long as that lowers the normalised cut. No cluster empties. */
export function moveGroups(graph: GroupGraph, partition: Partition): void {
  const { count, starts, targets, weights } = graph;
  const { labels } = partition;
  const whole = contract(graph, partition);
  const { volumes, sizes } = whole;
  const cuts = degrees(whole);
  const ownCuts = degrees(graph);
  const towards = new Float64Array(partition.clusterCount);
  /** The change in a cluster's cost if the group joins it, or with a `sign` of −1 leaves it. */
  const change = (cluster: number, group: number, sign: number): number =>
    cutCost(
      cuts[cluster] + sign * (ownCuts[group] - 2 * towards[cluster]),
      Math.max(volumes[cluster] + sign * graph.volumes[group], Number.MIN_VALUE),
      sizes[cluster] + sign * graph.sizes[group],
    ) - cutCost(cuts[cluster], volumes[cluster], sizes[cluster]);
  const shift = (cluster: number, group: number, sign: number): void => {
    cuts[cluster] += sign * (ownCuts[group] - 2 * towards[cluster]);
    volumes[cluster] += sign * graph.volumes[group];
    sizes[cluster] += sign * graph.sizes[group];
  };

  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (let group = 0; group < count; group++) {
      const [home, end] = [labels[group], starts[group + 1]];
      let first = starts[group];
      while (first < end && labels[targets[first]] === home) first++;
      if (first === end || sizes[home] === graph.sizes[group]) continue;
      for (let at = starts[group]; at < end; at++) towards[labels[targets[at]]] += weights[at];
      let least = -change(home, group, -1) - LEAST_GAIN;
      for (let at = first; at < end; at++) {
        const cluster = labels[targets[at]];
        const cost = cluster === home || weights[at] === 0 ? Infinity : change(cluster, group, 1);
        if (cost < least) [least, labels[group]] = [cost, cluster];
      }
      if (labels[group] !== home) {
        shift(home, group, -1);
        shift(labels[group], group, 1);
        moved = true;
      }
      for (let at = starts[group]; at < end; at++) towards[labels[targets[at]]] = 0;
    }
  }
}

/** Mends the borders that greedy merging left: moves large pieces of the tree first, then ever smaller ones. */
export async function refineByLevels(
  engine: Engine,
  graph: GroupGraph,
  merges: Float64Array,
  partition: Partition,
): Promise<void> {
  const { labels, clusterCount } = partition;
  const pairs = new Uint32Array(2 * graph.count);
  for (
    let level = 2 * clusterCount;
    level < Math.min(graph.count, FINEST_PIECES * clusterCount) && clusterCount > 1;
    level *= 2
  ) {
    await engine.tick(0);
    cutToCount({ merges }, level).labels.forEach((branch, group) => {
      pairs[2 * group] = branch;
      pairs[2 * group + 1] = labels[group];
    });
    const pieces = numberGroups(firstEqualRows(pairs, 2));
    const ofPieces = new Int32Array(pieces.clusterCount);
    for (let group = 0; group < graph.count; group++) ofPieces[pieces.labels[group]] = labels[group];
    moveGroups(contract(graph, pieces), { labels: ofPieces, clusterCount });
    for (let group = 0; group < graph.count; group++) labels[group] = ofPieces[pieces.labels[group]];
  }
  moveGroups(graph, partition);
}

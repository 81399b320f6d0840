import type { Engine } from '../../backend/engine.ts';
import { MERGE_WIDTH } from '../../hierarchy/tree.ts';
import { degrees } from '../../math/graph.ts';
import { MinHeap } from '../../math/heap.ts';
import { indicesWhere, sequence } from '../../math/order.ts';
import { range } from '../../math/statistics.ts';
import { UnionFind } from '../../math/union-find.ts';
import { cutCost, type GroupGraph } from './group-graph.ts';

/** A binary tree over the groups, which are its first nodes. Merge i makes node groupCount + i. */
export interface Merges {
  readonly firsts: Int32Array;
  readonly seconds: Int32Array;
  /** For each merge, the weight and the contact of the links between its two sides. */
  readonly joints: Float64Array;
  readonly contacts: Float64Array;
  /** For each merge, by how much it lowered the normalised cut; Infinity if it was forced. */
  readonly gains: Float64Array;
  /** For each node: its volume, the weight of the links that leave it, and their lowest saddle. */
  readonly volumes: Float64Array;
  readonly cuts: Float64Array;
  readonly saddles: Float64Array;
}

/** The best merge that is open to a cluster (with a target of −1 if none is), and its lowest saddle. */
interface Merge {
  gain: number;
  target: number;
  weight: number;
  contact: number;
  saddle: number;
}

const LINK_WIDTH = 4;
const TICK_EVERY = 4096;

function emptyMerges(groupCount: number): Merges {
  const [mergeCount, nodeCount] = [groupCount - 1, 2 * groupCount - 1];
  return {
    firsts: new Int32Array(mergeCount),
    seconds: new Int32Array(mergeCount),
    joints: new Float64Array(mergeCount),
    contacts: new Float64Array(mergeCount),
    gains: new Float64Array(mergeCount),
    volumes: new Float64Array(nodeCount),
    cuts: new Float64Array(nodeCount),
    saddles: new Float64Array(nodeCount),
  };
}

/** The clusters so far. Each is known by its lowest group, and lists its links as target, weight, saddle, contact. */
class Clusters {
  readonly sets: UnionFind;
  readonly volumes: Float64Array;
  readonly sizes: Float64Array;
  readonly cuts: Float64Array;
  private readonly lists: number[][];
  private readonly slots: Int32Array;
  private readonly shortestBridge: number;

  constructor(graph: GroupGraph) {
    const { count, starts, targets, weights, saddles, contacts } = graph;
    this.sets = new UnionFind(count);
    this.volumes = graph.volumes.slice();
    this.sizes = graph.sizes.slice();
    this.cuts = degrees(graph);
    this.shortestBridge = range(saddles.filter((_, at) => weights[at] === 0))[0];
    this.slots = new Int32Array(count).fill(-1);
    this.lists = Array.from({ length: count }, (_, group) => {
      const list = [];
      for (let at = starts[group]; at < starts[group + 1]; at++)
        list.push(targets[at], weights[at], saddles[at], contacts[at]);
      return list;
    });
  }

  /** By how much the normalised cut falls if two clusters merge. Over a bridge, less the longer it is. */
  private gain(a: number, b: number, weight: number, saddle: number): number {
    const { cuts, volumes, sizes } = this;
    const apart = cutCost(cuts[a], volumes[a], sizes[a]) + cutCost(cuts[b], volumes[b], sizes[b]);
    const gain =
      apart - cutCost(cuts[a] + cuts[b] - 2 * weight, volumes[a] + volumes[b], sizes[a] + sizes[b]);
    return weight > 0 ? gain : gain * Math.exp(this.shortestBridge - saddle);
  }

  /** Brings a cluster's list up to date, and finds its best merge with a cluster of its label. */
  bestMerge(cluster: number, labels?: Int32Array): Merge {
    const { slots } = this;
    const list = this.lists[cluster];
    let kept = 0;
    let cut = 0;
    for (let at = 0; at < list.length; at += LINK_WIDTH) {
      const target = this.sets.find(list[at] | 0) | 0;
      if (target === cluster) continue;
      cut += list[at + 1];
      const slot = slots[target] < 0 ? kept : slots[target];
      list[slot + 1] = list[at + 1] + (slot === kept ? 0 : list[slot + 1]);
      list[slot + 2] = Math.min(list[at + 2], slot === kept ? Infinity : list[slot + 2]);
      list[slot + 3] = list[at + 3] + (slot === kept ? 0 : list[slot + 3]);
      list[slot] = target;
      slots[target] = slot;
      if (slot === kept) kept += LINK_WIDTH;
    }
    if (kept < list.length) list.length = kept;
    this.cuts[cluster] = cut;
    const best = { gain: -1, target: -1, weight: 0, contact: 0, saddle: Infinity };
    for (let at = 0; at < kept; at += LINK_WIDTH) {
      const target = list[at] | 0;
      slots[target] = -1;
      best.saddle = Math.min(best.saddle, list[at + 2]);
      const gain =
        labels?.[target] === labels?.[cluster] ? this.gain(cluster, target, list[at + 1], list[at + 2]) : -1;
      if (gain <= best.gain) continue;
      best.gain = gain;
      best.target = target;
      best.weight = list[at + 1];
      best.contact = list[at + 3];
    }
    return best;
  }

  join(low: number, high: number): void {
    this.sets.union(low, high);
    this.volumes[low] += this.volumes[high];
    this.sizes[low] += this.sizes[high];
    this.lists[low] = this.lists[low].concat(this.lists[high]);
    this.lists[high] = [];
  }
}

/**
 * Merges the groups one pair at a time, always that which lowers the normalised cut most (Tabatabaei,
 * Coates and Rabbat, 2012). With `labels`, groups of one label merge before any others do.
 */
export async function mergeGroups(engine: Engine, graph: GroupGraph, labels?: Int32Array): Promise<Merges> {
  const { count } = graph;
  const clusters = new Clusters(graph);
  const merges = emptyMerges(count);
  const nodeOf = sequence(count);
  const candidates = new MinHeap();
  /** The key under which each cluster waits. Other entries for it are stale. */
  const keys = new Float64Array(count);
  let bounds = labels;
  let made = 0;

  const offer = (cluster: number): void => {
    const { gain, target, saddle } = clusters.bestMerge(cluster, bounds);
    merges.volumes[nodeOf[cluster]] = clusters.volumes[cluster];
    merges.cuts[nodeOf[cluster]] = clusters.cuts[cluster];
    merges.saddles[nodeOf[cluster]] = saddle;
    keys[cluster] = -gain;
    if (target >= 0) candidates.push(-gain, cluster);
  };
  const merge = (cluster: number, { target, weight, contact, gain }: Omit<Merge, 'saddle'>): void => {
    const [low, high] = [Math.min(cluster, target), Math.max(cluster, target)];
    merges.firsts[made] = nodeOf[low];
    merges.seconds[made] = nodeOf[high];
    merges.joints[made] = weight;
    merges.contacts[made] = contact;
    merges.gains[made] = gain;
    clusters.join(low, high);
    keys[high] = Number.NaN;
    nodeOf[low] = count + made++;
    offer(low);
  };
  const mergeAll = async (roots: Uint32Array): Promise<void> => {
    roots.forEach(offer);
    for (let turn = 1; candidates.size > 0; turn++) {
      if (turn % TICK_EVERY === 0) await engine.tick(made / count);
      const key = candidates.leastKey;
      const cluster = candidates.pop();
      if (key !== keys[cluster]) continue;
      const best = clusters.bestMerge(cluster, bounds);
      keys[cluster] = -best.gain;
      if (best.target < 0) continue;
      if (best.gain >= -key) merge(cluster, best);
      else candidates.push(-best.gain, cluster);
    }
  };

  await mergeAll(sequence(count));
  if (!labels) return merges;
  const rootOfLabel = new Map<number, number>();
  for (const root of indicesWhere(count, (group) => clusters.sets.find(group) === group)) {
    // Pieces of one label that no link joins.
    const target = rootOfLabel.get(labels[root]);
    if (target === undefined) rootOfLabel.set(labels[root], root);
    else merge(root, { target, weight: 0, contact: 0, gain: Infinity });
  }
  bounds = undefined;
  await mergeAll(Uint32Array.from(rootOfLabel.values()));
  return merges;
}

/** As a linkage matrix. A merge is as high as one over the least gain so far. */
export function asLinkage({ firsts, seconds, gains }: Merges): Float64Array {
  const leafCount = gains.length + 1;
  const matrix = new Float64Array(MERGE_WIDTH * gains.length);
  const leavesOf = (node: number): number =>
    node < leafCount ? 1 : matrix[MERGE_WIDTH * (node - leafCount) + 3];
  let height = 0;
  for (let merge = 0; merge < gains.length; merge++) {
    const [first, second] = [firsts[merge], seconds[merge]];
    height = Math.max(height, 1 / Math.max(gains[merge], 1 / Number.MAX_SAFE_INTEGER));
    matrix.set(
      [Math.min(first, second), Math.max(first, second), height, leavesOf(first) + leavesOf(second)],
      MERGE_WIDTH * merge,
    );
  }
  return matrix;
}

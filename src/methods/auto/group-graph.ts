import type { Edges } from '../../hierarchy/tree.ts';
import { type Graph, undirectedGraph } from '../../math/graph.ts';
import { clusterMembers, type Partition } from '../../math/labels.ts';
import type { Neighborhoods } from './neighborhoods.ts';

/** Groups of sites and the links between them. Each link is listed from both its ends; a bridge weighs 0. */
export interface GroupGraph extends Graph {
  /** For each link, the log radius of the densest place at which the two groups meet. */
  readonly saddles: Float32Array;
  /** For each link, its weight without the factor of density. The ratio of the two is the border's mean density. */
  readonly contacts: Float64Array;
  /** For each group, the weight of all its sites' links, within it and beyond. */
  readonly volumes: Float64Array;
  /** For each group, the contacts of those links. */
  readonly extents: Float64Array;
  /** For each group, its rows. */
  readonly sizes: Float64Array;
}

/** Two sites that list each other belong together far more surely than two of which only one does. */
const ONE_SIDED = 0.25;
/** Keeps a link in the graph when its weight underflows. */
const FAINTEST = 1e-200;
/** Added to a cluster's conductance, over its size: else a few stray points, with no link out, beat every real cut. */
const SMALLNESS = 0.15;

/** A cluster's term in the normalised cut: the share of its links' weight that leaves it. */
export function cutCost(cut: number, volume: number, size: number): number {
  return Math.max(0, cut) / volume + SMALLNESS / size;
}

/** Lists links group by group, and adds up those that one group has to the same target. */
class LinkTally {
  readonly targets: Uint32Array;
  readonly weights: Float64Array;
  readonly contacts: Float64Array;
  readonly saddles: Float32Array;
  /** For each target, one past its latest link. */
  private readonly latest: Int32Array;
  private start = 0;
  private end = 0;

  /** Room that stays unused costs nothing: the system gives memory only when it is touched. */
  constructor(groupCount: number, mostLinks: number) {
    this.latest = new Int32Array(groupCount);
    this.targets = new Uint32Array(mostLinks);
    this.weights = new Float64Array(mostLinks);
    this.contacts = new Float64Array(mostLinks);
    this.saddles = new Float32Array(mostLinks);
  }

  add(target: number, weight: number, contact: number, saddle: number): void {
    const isNew = this.latest[target] <= this.start;
    if (isNew) this.latest[target] = ++this.end;
    const at = this.latest[target] - 1;
    this.targets[at] = target;
    this.weights[at] += weight;
    this.contacts[at] += contact;
    if (isNew || saddle < this.saddles[at]) this.saddles[at] = saddle;
  }

  addFrom({ weights, contacts, saddles }: GroupGraph, link: number, target: number): void {
    this.add(target, weights[link], contacts[link], saddles[link]);
  }

  /** Ends a group's links, and gives where the next group's start. */
  close(): number {
    this.start = this.end;
    return this.start;
  }
}

function tallyGroups(
  count: number,
  mostLinks: number,
  addLinks: (group: number, tally: LinkTally) => void,
): Omit<GroupGraph, 'volumes' | 'extents' | 'sizes'> {
  const tally = new LinkTally(count, mostLinks);
  const starts = new Uint32Array(count + 1);
  for (let group = 0; group < count; group++) {
    addLinks(group, tally);
    starts[group + 1] = tally.close();
  }
  const end = starts[count];
  return {
    count,
    starts,
    targets: tally.targets.subarray(0, end),
    weights: tally.weights.subarray(0, end),
    contacts: tally.contacts.subarray(0, end),
    saddles: tally.saddles.subarray(0, end),
  };
}

/** Lists each link from its other end too. */
function bothWays(graph: GroupGraph): GroupGraph {
  const { count, starts, targets } = graph;
  const sources = new Uint32Array(targets.length);
  for (let group = 0; group < count; group++) sources.fill(group, starts[group], starts[group + 1]);
  const incoming = clusterMembers({ labels: new Int32Array(targets), clusterCount: count });
  const links = tallyGroups(count, 2 * targets.length, (group, tally) => {
    for (let at = starts[group]; at < starts[group + 1]; at++) tally.addFrom(graph, at, targets[at]);
    for (const at of incoming[group]) tally.addFrom(graph, at, sources[at]);
  });
  return { ...graph, ...links };
}

/**
 * Links the groups by their sites' neighbours. A link weighs exp(−d² / rs) / rs, for sites with the
 * radii r and s: the exponent suits it to the local scale, and the divisor makes a cut through a
 * dense place dear and one through background noise cheap.
 */
export function linkGroups(
  { neighbors, radii, logRadii, masses }: Neighborhoods,
  groups: Partition,
): GroupGraph {
  const { count, indices, distances } = neighbors;
  const { labels, clusterCount } = groups;
  // All that is read of a neighbour, in one cache line.
  const records = new Float64Array(4 * labels.length);
  for (let site = 0; site < labels.length; site++) {
    records[4 * site] = 1 / radii[site];
    records[4 * site + 1] = distances[(site + 1) * count - 1];
    records[4 * site + 2] = labels[site];
    records[4 * site + 3] = masses[site];
  }
  const volumes = new Float64Array(clusterCount).fill(FAINTEST);
  const extents = new Float64Array(clusterCount);
  const sizes = new Float64Array(clusterCount);
  const members = clusterMembers(groups);
  const links = tallyGroups(clusterCount, indices.length, (group, tally) => {
    for (const site of members[group]) {
      const mass = masses[site];
      sizes[group] += mass;
      volumes[group] += (2 * mass * (mass - 1)) / radii[site] ** 2;
      for (let at = site * count; at < (site + 1) * count; at++) {
        const record = 4 * indices[at];
        const density = records[4 * site] * records[record];
        const closeness =
          Math.exp(-distances[at] * distances[at] * density) *
          (distances[at] > records[record + 1] ? ONE_SIDED : 1);
        const weight = closeness * density * mass * records[record + 3] + FAINTEST;
        const other = records[record + 2] | 0;
        volumes[group] += weight;
        volumes[other] += weight;
        extents[group] += closeness;
        extents[other] += closeness;
        if (other !== group)
          tally.add(other, weight, closeness, Math.max(logRadii[site], logRadii[indices[at]]));
      }
    }
  });
  return bothWays({ ...links, volumes, extents, sizes });
}

/** Adds a bridge for each edge. Its length is the radius at its saddle. */
export function withBridges(graph: GroupGraph, { from, to, distances }: Edges): GroupGraph {
  const { count, starts, targets } = graph;
  const bridges = undirectedGraph(count, (add) => {
    for (let at = 0; at < from.length; at++) add(from[at], to[at], Math.max(distances[at], FAINTEST));
  });
  const links = tallyGroups(count, targets.length + 2 * from.length, (group, tally) => {
    for (let at = starts[group]; at < starts[group + 1]; at++) tally.addFrom(graph, at, targets[at]);
    for (let at = bridges.starts[group]; at < bridges.starts[group + 1]; at++)
      tally.add(bridges.targets[at], 0, 0, Math.log(bridges.weights[at]));
  });
  return { ...graph, ...links };
}

/** The graph in which each cluster of groups is one group. */
export function contract(graph: GroupGraph, clusters: Partition): GroupGraph {
  const { starts, targets } = graph;
  const { labels, clusterCount } = clusters;
  const volumes = new Float64Array(clusterCount);
  const extents = new Float64Array(clusterCount);
  const sizes = new Float64Array(clusterCount);
  const members = clusterMembers(clusters);
  const links = tallyGroups(clusterCount, targets.length, (cluster, tally) => {
    for (const group of members[cluster]) {
      volumes[cluster] += graph.volumes[group];
      extents[cluster] += graph.extents[group];
      sizes[cluster] += graph.sizes[group];
      for (let at = starts[group]; at < starts[group + 1]; at++) {
        if (labels[targets[at]] !== cluster) tally.addFrom(graph, at, labels[targets[at]]);
      }
    }
  });
  return { ...links, volumes, extents, sizes };
}

// Which nodes of the merge tree are clusters. docs/methods/cluster.md says how the constants were set.

import type { Partition } from '../../math/labels.ts';
import type { GroupGraph } from './group-graph.ts';
import type { Merges } from './merge-groups.ts';
import { intrinsicDimension, type Neighborhoods } from './neighborhoods.ts';

/**
 * What chance alone gives a piece of even data, as logarithms of ratios. A small piece is measured
 * with much noise (÷ √sites). A long thin one has many places to break (× ln sites ÷ dimension).
 */
const CHANCE_BOTTLENECK = { byNoise: 16, byLength: 0.33 };
const CHANCE_VALLEY = { flat: 0.9, byLength: 0.18 };
const CHANCE_BORDER = { byDimension: 0.1, byNoise: 3 };
/** A valley may be this much shallower if the whole border is sparse, which a long border measures closely. */
const BORDER_CREDIT = 0.6;
/** Log-odds for each unit beyond chance. A valley is measured with less noise, but a pile of copies can fake any valley. */
const ODDS = { bottleneck: 1.5, valley: 4.5, border: 10, mostByValley: 4.5 };
/** A basin has no inner cut. This is the conductance of one through well-mixed sites. */
const WELL_MIXED = 0.5;
/** A merge counts as a cluster's inner cut only if the smaller side has this share of the volume. */
const LEAST_BALANCE = 0.1;
/** Finer clusters replace a coarser one, however clear that is, once their mean belief passes this. */
const ENOUGH_TO_SPLIT = 0.6;
/** A cluster that is all but cut off needs more, if it is thin and the pieces are few: one weak spot can be chance. */
const SEALED = { above: 0.99, caution: 1.4, mostNeeded: 0.95 };
/** What the clusters must beat to be preferred to none. It rises with each tenfold of sites, as real structure gets plainer. */
const BELIEF_IN_ONE = { least: 1 / 3, byTenfold: 0.11 };
/** Any cluster stands out from its own fringe, so a split also needs this much belief in all but its top cluster. */
const BELIEF_IN_OTHERS = 0.25;
/** A node below this is no cluster, and is shared out among those around it. */
const LEAST_BELIEF = 0.15;

/** What is known of each node of the tree. */
interface Nodes {
  readonly counts: Float64Array;
  readonly sizes: Float64Array;
  readonly inverseDimensions: Float64Array;
  readonly peaks: Float64Array;
  /** The conductance of the cut that would part it. */
  readonly innerCuts: Float64Array;
  /** The logarithm of how much sparser its border with its sibling is than either, and that border's length. */
  readonly borderLogRatios: Float64Array;
  readonly borderLengths: Float64Array;
}

function describeNodes(
  { logRadii, inverseDimensions: ofSites }: Neighborhoods,
  basins: Partition,
  graph: GroupGraph,
  merges: Merges,
): Nodes {
  const { firsts, seconds, joints, contacts, volumes } = merges;
  const forNodes = (value = 0): Float64Array => new Float64Array(volumes.length).fill(value);
  const [counts, sizes, extents, inverseDimensions] = [forNodes(), forNodes(), forNodes(), forNodes()];
  const [peaks, innerCuts] = [forNodes(Infinity), forNodes(WELL_MIXED)];
  const [borderLogRatios, borderLengths] = [forNodes(), forNodes()];
  sizes.set(graph.sizes);
  extents.set(graph.extents);
  basins.labels.forEach((basin, site) => {
    counts[basin]++;
    inverseDimensions[basin] += ofSites[site];
    peaks[basin] = Math.min(peaks[basin], logRadii[site]);
  });
  for (let merge = 0; merge < joints.length; merge++) {
    const [node, a, b] = [graph.count + merge, firsts[merge], seconds[merge]];
    for (const sums of [counts, sizes, extents, inverseDimensions]) sums[node] = sums[a] + sums[b];
    if (contacts[merge] > 0) {
      const inside = Math.min(volumes[a] / extents[a], volumes[b] / extents[b]);
      // Weights go with one over the square of the radius.
      borderLogRatios[a] = borderLogRatios[b] = Math.log((inside * contacts[merge]) / joints[merge]) / 2;
      borderLengths[a] = borderLengths[b] = contacts[merge];
    }
    peaks[node] = Math.min(peaks[a], peaks[b]);
    const balanced = Math.min(volumes[a], volumes[b]) > LEAST_BALANCE * volumes[node];
    innerCuts[node] = balanced
      ? (joints[merge] / volumes[a] + joints[merge] / volumes[b]) / 2
      : innerCuts[volumes[a] > volumes[b] ? a : b];
  }
  return { counts, sizes, inverseDimensions, peaks, innerCuts, borderLogRatios, borderLengths };
}

/** From 0 to 1. A cluster is easier to cut out than to cut in two, or is ringed by a valley in the density. */
function belief(nodes: Nodes, { cuts, volumes, saddles }: Merges, node: number): number {
  const count = nodes.counts[node];
  const dimension = intrinsicDimension(nodes.inverseDimensions[node] / count);
  const length = Math.log(count) / dimension;
  // Each is by how much a logarithm of a ratio exceeds chance.
  const bottleneck =
    Math.log((nodes.innerCuts[node] + 1e-9) / (cuts[node] / volumes[node] + 1e-15)) -
    (CHANCE_BOTTLENECK.byNoise / Math.sqrt(count) + CHANCE_BOTTLENECK.byLength * length);
  const valley =
    dimension * (saddles[node] - nodes.peaks[node]) - (CHANCE_VALLEY.flat + CHANCE_VALLEY.byLength * length);
  const border =
    dimension * nodes.borderLogRatios[node] -
    (CHANCE_BORDER.byDimension * dimension + CHANCE_BORDER.byNoise / Math.sqrt(nodes.borderLengths[node]));
  const byShallowValley = Math.min(ODDS.border * border, ODDS.valley * (valley + BORDER_CREDIT));
  const byValley = Math.min(ODDS.mostByValley, Math.max(ODDS.valley * valley, byShallowValley));
  return 1 / (1 + Math.exp(-Math.max(ODDS.bottleneck * bottleneck, byValley)));
}

/** The best choice of clusters within a node: their sites and those sites' summed belief, in all and in the top one. */
interface Choice {
  readonly found: number;
  readonly value: number;
  readonly covered: number;
  readonly topValue: number;
  readonly topCovered: number;
}

const NOTHING: Choice = { found: 0, value: 0, covered: 0, topValue: 0, topCovered: 0 };

function together(a: Choice, b: Choice): Choice {
  if (a === NOTHING || b === NOTHING) return a === NOTHING ? b : a;
  const { topValue, topCovered } = a.topValue > b.topValue ? a : b;
  return {
    found: a.found + b.found,
    value: a.value + b.value,
    covered: a.covered + b.covered,
    topValue,
    topCovered,
  };
}

/** The mean belief that `found` finer clusters need, to replace one that is believed in by `own`. */
function beliefToSplit(own: number, found: number, dimension: number): number {
  const caution = own > SEALED.above ? SEALED.caution / (found * dimension) : 0;
  return Math.min(own, ENOUGH_TO_SPLIT + caution, SEALED.mostNeeded);
}

export interface Selection extends Partition {
  /** The mean belief in the clusters, over all sites. */
  readonly belief: number;
}

/** The disjoint nodes that the most sites have the most reason to believe in. A basin in none of them gets −1. */
export function selectClusters(
  neighborhoods: Neighborhoods,
  basins: Partition,
  graph: GroupGraph,
  merges: Merges,
): Selection {
  const nodes = describeNodes(neighborhoods, basins, graph, merges);
  const { firsts, seconds } = merges;
  const root = merges.volumes.length - 1;
  const beliefInOne = Math.max(BELIEF_IN_ONE.least, BELIEF_IN_ONE.byTenfold * Math.log10(nodes.counts[root]));
  const choices: Choice[] = [];
  const taken = new Uint8Array(root + 1);
  for (let node = 0; node <= root; node++) {
    const count = nodes.counts[node];
    const merge = node - graph.count;
    const below = merge < 0 ? NOTHING : together(choices[firsts[merge]], choices[seconds[merge]]);
    const isLargeEnough = 2 * nodes.sizes[node] >= neighborhoods.neighbors.count;
    const own = node === root ? beliefInOne : Number(isLargeEnough) * belief(nodes, merges, node);

    const splits =
      below.value - below.topValue > BELIEF_IN_OTHERS * (below.covered - below.topCovered) &&
      below.covered > below.topCovered;
    const yields = splits
      ? below.value >
        beliefToSplit(own, below.found, intrinsicDimension(nodes.inverseDimensions[node] / count)) * count
      : below.topValue > own * count && node < root;
    taken[node] = Number(!yields && own >= LEAST_BELIEF);
    choices[node] = taken[node]
      ? { found: 1, value: own * count, covered: count, topValue: own * count, topCovered: count }
      : below;
  }

  const labels = new Int32Array(root + 1).fill(-1);
  let clusterCount = 0;
  for (let node = root; node >= 0; node--) {
    if (labels[node] < 0 && taken[node]) labels[node] = clusterCount++;
    if (node >= graph.count)
      labels[firsts[node - graph.count]] = labels[seconds[node - graph.count]] = labels[node];
  }
  return {
    labels: labels.slice(0, graph.count),
    clusterCount,
    belief: choices[root].value / nodes.counts[root],
  };
}

import type { ClusterTable } from '../../../backend/passes/hierarchy/condense.ts';
import type { Choice } from '../../../backend/passes/hierarchy/memberships.ts';

interface Selection {
  readonly minClusterSize: number;
  readonly selection: 'eom' | 'leaf';
  readonly allowSingleCluster: boolean;
  readonly maxClusterSize?: number;
  readonly radius: number;
}

/** Stabilities this close are equal, as they often are on a grid. Rounding differs by backend, and must not decide. */
const TIE = 1 - 2 ** -32;

/** Flags each cluster that is at least as stable as the best choice among its descendants. */
function byExcessOfMass({ parents, sizes, stabilities }: ClusterTable, maxSize = Infinity): Uint8Array {
  const chosen = new Uint8Array(parents.length);
  const below = new Float64Array(parents.length);
  for (let cluster = parents.length - 1; cluster >= 0; cluster--) {
    chosen[cluster] = Number(stabilities[cluster] >= TIE * below[cluster] && sizes[cluster] <= maxSize);
    if (cluster > 0) below[parents[cluster]] += chosen[cluster] ? stabilities[cluster] : below[cluster];
  }
  return chosen;
}

function byLeaves({ parents }: ClusterTable): Uint8Array {
  const chosen = new Uint8Array(parents.length).fill(1);
  for (const parent of parents.subarray(1)) chosen[parent] = 0;
  return chosen;
}

/** For each cluster, the selected one that it is or lies in, or −1. */
function selectClusters(tree: ClusterTable, rule: Selection): Int32Array {
  const { parents, births } = tree;
  const chosen = rule.selection === 'eom' ? byExcessOfMass(tree, rule.maxClusterSize) : byLeaves(tree);
  for (let cluster = parents.length - 1; cluster > 0; cluster--) {
    if (chosen[cluster] && births[cluster] < rule.radius) chosen[parents[cluster]] = 1;
  }
  const owners = new Int32Array(parents.length).fill(chosen[0] && rule.allowSingleCluster ? 0 : -1);
  for (let cluster = 1; cluster < parents.length; cluster++) {
    const above = owners[parents[cluster]];
    owners[cluster] = above < 0 && chosen[cluster] ? cluster : above;
  }
  return owners;
}

/** For each cluster, the least distance above zero at which a point leaves it or it splits. */
function lastDistances({ parents, births, leastExits }: ClusterTable): Float32Array {
  const least = leastExits.slice();
  for (let cluster = 1; cluster < parents.length; cluster++)
    least[parents[cluster]] = Math.min(least[parents[cluster]], births[cluster]);
  return least;
}

export function chooseClusters(clusters: ClusterTable, rule: Selection): Choice {
  const { sizes, leastExits, endsInCopies } = clusters;
  // Copies of one point are a cluster, though nothing splits them off.
  const allowSingleCluster = rule.allowSingleCluster || leastExits.every((exit) => exit === Infinity);
  const owners = selectClusters(clusters, { ...rule, allowSingleCluster });
  if (sizes[0] < rule.minClusterSize) owners.fill(-1);
  const densest = lastDistances(clusters);
  // The cluster of all points has no birth to bound it, so it keeps only those that stay to its end.
  return { owners, densest, rootReach: rule.radius || (endsInCopies[0] ? 0 : densest[0]) };
}

import { MERGE_WIDTH } from '../../../hierarchy/tree.ts';

/** The clusters that last as the distance falls. Cluster 0 is all points, and a parent precedes its children. */
export interface CondensedTree {
  /** For each cluster: its parent, or −1. */
  readonly parents: Int32Array;
  /** The points in each cluster at its birth. */
  readonly sizes: Int32Array;
  /** The distance at which it splits off; Infinity for cluster 0. */
  readonly births: Float64Array;
  /** The sum, over its points, of the span of 1 / distance for which they are in it. */
  readonly stabilities: Float64Array;
  /** For each point, the last cluster that holds it. */
  readonly lastClusters: Int32Array;
  /** For each point, the distance at which it leaves its last cluster. */
  readonly exits: Float64Array;
}

/** Walks down a single-linkage tree. A split counts only if both sides have `minClusterSize` points. */
export function condense(merges: Float64Array, minClusterSize: number): CondensedTree {
  const count = merges.length / MERGE_WIDTH + 1;
  const sizeOf = (node: number): number => (node < count ? 1 : merges[MERGE_WIDTH * (node - count) + 3]);
  const [parents, sizes, births, stabilities] = [[-1], [count], [Infinity], [0]];
  const clusterOf = new Int32Array(2 * count - 1);
  // Negative while the node is still in its cluster.
  const exitOf = new Float64Array(2 * count - 1).fill(count > 1 ? -1 : 0);
  for (let node = 2 * count - 2; node >= count; node--) {
    const at = MERGE_WIDTH * (node - count);
    const height = merges[at + 2];
    const cluster = clusterOf[node];
    const splits = Math.min(sizeOf(merges[at]), sizeOf(merges[at + 1])) >= minClusterSize && height > 0;
    for (let side = 0; side < 2; side++) {
      const child = merges[at + side];
      const size = sizeOf(child);
      clusterOf[child] = cluster;
      exitOf[child] = exitOf[node];
      if (exitOf[node] >= 0 || (size >= minClusterSize && !splits)) continue;
      stabilities[cluster] += size * (1 / height - 1 / births[cluster]);
      if (splits) {
        clusterOf[child] = parents.push(cluster) - 1;
        sizes.push(size);
        births.push(height);
        stabilities.push(0);
      } else exitOf[child] = height;
    }
  }
  return {
    parents: Int32Array.from(parents),
    sizes: Int32Array.from(sizes),
    births: Float64Array.from(births),
    stabilities: Float64Array.from(stabilities),
    lastClusters: clusterOf.slice(0, count),
    exits: exitOf.slice(0, count),
  };
}

export interface Selection {
  readonly selection: 'eom' | 'leaf';
  readonly allowSingleCluster: boolean;
  readonly maxClusterSize?: number;
  readonly radius: number;
}

/** Flags each cluster that is at least as stable as the best choice among its descendants. */
function byExcessOfMass({ parents, sizes, stabilities }: CondensedTree, maxSize = Infinity): Uint8Array {
  const chosen = new Uint8Array(parents.length);
  const below = new Float64Array(parents.length);
  for (let cluster = parents.length - 1; cluster >= 0; cluster--) {
    chosen[cluster] = Number(stabilities[cluster] >= below[cluster] && sizes[cluster] <= maxSize);
    if (cluster > 0) below[parents[cluster]] += chosen[cluster] ? stabilities[cluster] : below[cluster];
  }
  return chosen;
}

function byLeaves({ parents }: CondensedTree): Uint8Array {
  const chosen = new Uint8Array(parents.length).fill(1);
  for (const parent of parents.subarray(1)) chosen[parent] = 0;
  return chosen;
}

/** For each cluster, the selected one that it is or lies in, or −1. */
export function selectClusters(tree: CondensedTree, rule: Selection): Int32Array {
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
export function lastDistances({ parents, births, lastClusters, exits }: CondensedTree): Float64Array {
  const least = new Float64Array(parents.length).fill(Infinity);
  for (let cluster = 1; cluster < parents.length; cluster++) least[parents[cluster]] = births[cluster];
  exits.forEach((exit, point) => {
    if (exit > 0 && exit < least[lastClusters[point]]) least[lastClusters[point]] = exit;
  });
  return least;
}

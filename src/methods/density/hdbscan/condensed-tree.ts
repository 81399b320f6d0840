import type { ClusterTable } from '../../../backend/passes/hierarchy/condense.ts';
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
export function condense(merges: Float64Array, minClusterSize: number) {
  const count = merges.length / MERGE_WIDTH + 1;
  const sizeOf = (node: number): number => (node < count ? 1 : merges[MERGE_WIDTH * (node - count) + 3]);
  const [parents, sizes, births, stabilities] = [[-1], [count], [Infinity], [0]];
  const clusterOf = new Int32Array(2 * count - 1);
  // Negative while the node is still in its cluster.
  const exitOf = new Float32Array(2 * count - 1).fill(count > 1 ? -1 : 0);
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
  const [lastClusters, exits] = [clusterOf.subarray(0, count), exitOf.subarray(0, count)];
  const clusters: ClusterTable = {
    parents: Int32Array.from(parents),
    sizes: Int32Array.from(sizes),
    births: Float64Array.from(births),
    stabilities: Float64Array.from(stabilities),
    leastExits: new Float32Array(parents.length).fill(Infinity),
    endsInCopies: new Uint8Array(parents.length),
  };
  const { leastExits, endsInCopies } = clusters;
  for (let point = 0; point < count; point++) {
    const cluster = lastClusters[point];
    if (exits[point] === 0) endsInCopies[cluster] = 1;
    else if (exits[point] < leastExits[cluster]) leastExits[cluster] = exits[point];
  }
  return { clusters, lastClusters, exits };
}

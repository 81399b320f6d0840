import type { Engine } from '../../backend/engine.ts';
import { mergesOfEdges } from '../../hierarchy/tree.ts';
import { ascendingOrder, sequence } from '../../math/order.ts';

/** Clusters under a linkage by which no merge brings a third cluster nearer. Each has the number of a leaf. */
export interface Linkage {
  /** Writes the distance from `cluster` to `others[i]` at `distances[i]`. Its own entry is ignored. */
  measure(cluster: number, others: Uint32Array, distances: Float64Array): void;
  /** Makes `kept` the union of the two. `others` are all the clusters that remain. */
  merge(kept: number, absorbed: number, others: Uint32Array): void;
}

const MERGES_PER_TICK = 32;

/**
 * A tree's merges, lowest first, by the nearest-neighbour chain (Murtagh, 1983): follows nearest
 * clusters until two are each other's. Ties go to the chain's last link, then to the lowest leaf.
 */
export async function chainMerges(
  engine: Engine,
  leafCount: number,
  linkage: Linkage,
): Promise<Float64Array> {
  const from = new Int32Array(leafCount - 1);
  const to = new Int32Array(leafCount - 1);
  const heights = new Float64Array(leafCount - 1);
  const heightOf = new Float64Array(leafCount).fill(-Infinity);
  const distances = new Float64Array(leafCount);
  const inChain = new Uint8Array(leafCount);
  const chain: number[] = [];
  let open = sequence(leafCount);
  for (let merge = 0; open.length > 1; ) {
    const tip = chain.pop() ?? open[0];
    const previous = chain.at(-1);
    linkage.measure(tip, open, distances);
    let nearest = previous ?? -1;
    let least = previous === undefined ? Infinity : distances[open.indexOf(previous)];
    for (let i = 0; i < open.length; i++) {
      // Only rounding could make an earlier link the nearest, and the chain must not loop.
      if ((distances[i] < least || nearest < 0) && open[i] !== tip && !inChain[open[i]]) {
        least = distances[i];
        nearest = open[i];
      }
    }
    if (nearest !== previous) {
      chain.push(tip, nearest);
      inChain[tip] = 1;
      continue;
    }
    chain.pop();
    inChain[tip] = inChain[nearest] = 0;
    from[merge] = Math.min(tip, nearest);
    to[merge] = Math.max(tip, nearest);
    // Nor may rounding sort a merge before those that it rests on.
    heights[merge] = heightOf[from[merge]] = Math.max(least, heightOf[tip], heightOf[nearest]);
    const gap = open.indexOf(to[merge]);
    open = open.copyWithin(gap, gap + 1).subarray(0, -1);
    linkage.merge(from[merge], to[merge], open);
    if (++merge % MERGES_PER_TICK === 0) await engine.tick(1 - (open.length / leafCount) ** 2);
  }
  return mergesOfEdges({ from, to, distances: heights }, ascendingOrder(heights));
}

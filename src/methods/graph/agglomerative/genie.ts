import type { Edges } from '../../../hierarchy/tree.ts';
import { UnionFind } from '../../../math/union-find.ts';

/** The sizes of the clusters, with their Gini index kept up to date in logarithmic time. */
class ClusterSizes {
  smallest = 1;
  private clusterCount = 0;
  private total = 0;
  /** The sum over all pairs of clusters of the difference in size. */
  private differences = 0;
  private readonly tally: Int32Array;
  /** Fenwick trees by size, of the clusters and of their points. */
  private readonly counts: Int32Array;
  private readonly sums: Int32Array;

  constructor(pointCount: number) {
    this.tally = new Int32Array(pointCount + 1);
    this.counts = new Int32Array(pointCount + 1);
    this.sums = new Int32Array(pointCount + 1);
    this.add(1, pointCount);
  }

  get gini(): number {
    return this.differences / ((this.clusterCount - 1) * this.total);
  }

  merge(first: number, second: number): void {
    this.add(first, -1);
    this.add(second, -1);
    this.add(first + second, 1);
    while (this.tally[this.smallest] === 0) this.smallest++;
  }

  private add(size: number, times: number): void {
    const { counts, sums } = this;
    let countBelow = 0;
    let sumBelow = 0;
    for (let at = size; at > 0; at -= at & -at) {
      countBelow += counts[at];
      sumBelow += sums[at];
    }
    this.differences += times * (size * (2 * countBelow - this.clusterCount) + this.total - 2 * sumBelow);
    for (let at = size; at < counts.length; at += at & -at) {
      counts[at] += times;
      sums[at] += times * size;
    }
    this.tally[size] += times;
    this.clusterCount += times;
    this.total += times * size;
  }
}

/**
 * The order in which Genie takes the edges of a spanning tree, which come lightest first: while the Gini
 * index of the cluster sizes is above `threshold`, only an edge of a smallest cluster will do.
 */
export function genieOrder({ from, to, distances }: Edges, threshold: number): Uint32Array {
  const pointCount = from.length + 1;
  const sets = new UnionFind(pointCount);
  const sizeOf = new Uint32Array(pointCount).fill(1);
  const sizes = new ClusterSizes(pointCount);
  const order = new Uint32Array(from.length);
  // Each taken edge is joined to the next, and numbered backwards, so that `find` skips them all.
  const taken = new UnionFind(pointCount);
  const firstFree = (edge: number): number => from.length - taken.find(from.length - edge);
  // No edge before this one touches a smallest cluster. It only goes back when they grow.
  let searched = 0;
  for (let merge = 0; merge < order.length; merge++) {
    const { smallest } = sizes;
    let edge = firstFree(0);
    if (distances[edge] > 0 && sizes.gini > threshold) {
      edge = firstFree(searched);
      while (sizeOf[sets.find(from[edge])] > smallest && sizeOf[sets.find(to[edge])] > smallest)
        edge = firstFree(edge + 1);
      searched = edge;
    }
    order[merge] = edge;
    taken.union(from.length - edge, from.length - edge - 1);
    const first = sets.find(from[edge]);
    const second = sets.find(to[edge]);
    sizes.merge(sizeOf[first], sizeOf[second]);
    sets.union(first, second);
    sizeOf[Math.min(first, second)] = sizeOf[first] + sizeOf[second];
    if (sizes.smallest > smallest) searched = 0;
  }
  return order;
}

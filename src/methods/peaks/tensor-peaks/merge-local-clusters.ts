import type { Engine } from '../../../backend/engine.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import type { Edges } from '../../../hierarchy/tree.ts';
import { clusterSizes, numberGroups, type Partition } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import { UnionFind } from '../../../math/union-find.ts';
import { minimumSpanningTree } from '../../../stages/trees/spanning-tree.ts';

/** With k, a cluster should hold at least this share of an even split. */
const LEAST_SHARE = 0.25;

/** The spanning tree of local clusters, shortest edge first, where a gap is between their nearest core points. */
export async function gapTree(
  engine: Engine,
  points: PointSet,
  local: Partition,
  isCore: Uint8Array,
): Promise<Edges> {
  const cores = indicesWhere(points.count, (point) => isCore[point] === 1);
  const components = Int32Array.from(cores, (point) => local.labels[point]);
  const { from, to, distances } = await minimumSpanningTree(engine, selectRows(points, cores), {
    components,
  });
  return { from: from.map((core) => components[core]), to: to.map((core) => components[core]), distances };
}

function mergeAlong(local: Partition, { from, to }: Edges, merges: (edge: number) => boolean): Partition {
  const sets = new UnionFind(local.clusterCount);
  for (let edge = 0; edge < from.length; edge++) if (merges(edge)) sets.union(from[edge], to[edge]);
  return numberGroups(local.labels.map((cluster) => sets.find(cluster)));
}

export function mergeWithin(local: Partition, gaps: Edges, reach: number): Partition {
  return mergeAlong(local, gaps, (edge) => gaps.distances[edge] < reach);
}

/** The edges that are held back, if every other is merged along in turn, for having `least` points on both sides. */
function edgesBetweenLarge(local: Partition, { from, to }: Edges, least: number): Uint32Array {
  const sets = new UnionFind(local.clusterCount);
  const sizes = clusterSizes(local);
  return indicesWhere(from.length, (edge) => {
    const [first, second] = [sets.find(from[edge]), sets.find(to[edge])];
    if (Math.min(sizes[first], sizes[second]) >= least) return true;
    sets.union(first, second);
    sizes[sets.find(first)] = sizes[first] + sizes[second];
    return false;
  });
}

/** Cuts the k − 1 widest gaps that part large groups, so that stray points do not use up the clusters. */
export function mergeToCount(local: Partition, gaps: Edges, k: number): Partition {
  if (local.clusterCount <= k) return local;
  for (let least = (LEAST_SHARE * local.labels.length) / k; ; least /= 2) {
    const held = edgesBetweenLarge(local, gaps, least);
    if (held.length < k - 1) continue;
    const cuts = new Set(held.subarray(held.length - (k - 1)));
    return mergeAlong(local, gaps, (edge) => !cuts.has(edge));
  }
}

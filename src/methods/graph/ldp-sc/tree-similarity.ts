// How alike two local-peak trees are, after Long, Gao, Meng, Yao and Li (2022).

import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, pairDistance } from '../../../data/point-set.ts';
import { edgesOf, type Graph, undirectedGraph } from '../../../math/graph.ts';
import { range } from '../../../math/statistics.ts';
import type { LocalTrees } from '../../../stages/graph/local-trees.ts';
import { neighborEdges } from '../../../stages/graph/neighbor-graph.ts';
import { closestNearLists } from './closest-across.ts';
import { closestAcross, type GroupLinks, sharedNeighborLinks } from './group-links.ts';

/** Keeps the separation finite between trees that have no spacing. */
const LEAST_LOOSENESS_PRODUCT = 1e-6;
/** Weaker glue is lost in the rounding of the eigenvalues. Without it, the graph's parts are seen as parts. */
const WEAKEST_GLUE = 1e-14;

/** For each point, the distance to the nearest other point of its tree; 0 if it is alone. */
function spacings(points: PointSet, { labels, roots, neighbors }: LocalTrees): Float64Array {
  const { count, indices, distances } = neighbors;
  const spacing = new Float64Array(points.count).fill(Infinity);
  for (let row = 0; row < points.count; row++) {
    let entry = row * count;
    while (entry < (row + 1) * count && labels[indices[entry]] !== labels[row]) entry++;
    if (entry < (row + 1) * count) spacing[row] = distances[entry];
  }
  // Only a root can list no point of its tree.
  const isUnlisted = Uint8Array.from(roots, (root) => Number(spacing[root] === Infinity));
  labels.forEach((tree, row) => {
    const root = roots[tree];
    if (isUnlisted[tree] && row !== root)
      spacing[root] = Math.min(spacing[root], pairDistance(points, root, row));
  });
  for (const root of roots) if (spacing[root] === Infinity) spacing[root] = 0;
  return spacing;
}

/** The mean spacing in each tree, weighted by density. */
function looseness(points: PointSet, trees: LocalTrees): Float64Array {
  const { labels, clusterCount, density } = trees;
  const spacing = spacings(points, trees);
  const [totals, masses] = [new Float64Array(clusterCount), new Float64Array(clusterCount)];
  for (let row = 0; row < labels.length; row++) {
    totals[labels[row]] += density[row] * spacing[row];
    masses[labels[row]] += density[row];
  }
  return totals.map((total, tree) => total / masses[tree]);
}

/** Shared neighbours, discounted by the trees' gap and their roots' distance. The strongest link weighs 1. */
export async function treeSimilarities(
  engine: Engine,
  points: PointSet,
  trees: LocalTrees,
  closestPairs: number,
  approximate = false,
): Promise<GroupLinks> {
  const links = await sharedNeighborLinks(engine, trees.neighbors, trees);
  const closest = await (approximate ? closestNearLists : closestAcross)(
    engine,
    points,
    trees,
    links,
    closestPairs,
  );
  const loose = looseness(points, trees);
  const { from, to } = links;
  const weights = links.weights.map((shared, link) => {
    let gap = 0;
    for (let at = link * closestPairs; at < (link + 1) * closestPairs && closest[at] < Infinity; at++)
      gap += closest[at];
    const separation = gap / Math.sqrt(loose[from[link]] * loose[to[link]] + LEAST_LOOSENESS_PRODUCT);
    const apart = pairDistance(points, trees.roots[from[link]], trees.roots[to[link]]);
    return shared / ((1 + separation) * (1 + apart));
  });
  const [, strongest] = range(weights);
  return { from, to, weights: weights.map((weight) => weight / strongest) };
}

/** The links as a graph, plus a Gaussian of height `strength` between each root and its `count` nearest. */
export async function gluedGraph(
  engine: Engine,
  roots: PointSet,
  { from, to, weights }: GroupLinks,
  { strength, count }: { strength: number; count: number },
): Promise<Graph> {
  const nearest = await findNeighbors(engine, roots, strength > 0 ? Math.min(count, roots.count - 1) : 0);
  const glued = edgesOf(undirectedGraph(roots.count, neighborEdges(nearest)));
  return undirectedGraph(roots.count, (add) => {
    for (let link = 0; link < from.length; link++) add(from[link], to[link], weights[link]);
    glued((root, other) => {
      const glue = root < other ? strength * Math.exp(-(pairDistance(roots, root, other) ** 2)) : 0;
      if (glue >= WEAKEST_GLUE) add(root, other, glue);
    });
  });
}

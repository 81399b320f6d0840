import type { Engine } from '../../backend/engine.ts';
import { selectRows } from '../../data/point-set.ts';
import { connectedComponents, edgesOf } from '../../math/graph.ts';
import { numberGroups, type Partition } from '../../math/labels.ts';
import { ascendingOrder, indicesWhere } from '../../math/order.ts';
import { minimumSpanningTree } from '../../stages/trees/spanning-tree.ts';
import { type GroupGraph, linkGroups, withBridges } from './group-graph.ts';
import { asLengths, type Neighborhoods } from './neighborhoods.ts';
import type { Sites } from './sites.ts';

/** A site follows a denser one only among this many neighbours, so that a basin hardly ever spans two clusters. */
const REACH = 4;
/** Bridges are measured between about this many sites: their exact lengths matter little. */
const BRIDGE_SAMPLE = 4096;

/** The sites that climb to the same local peak. If there are fewer than `k` peaks, each place is a basin. */
export function findBasins(
  { neighbors: { count, indices }, logRadii }: Neighborhoods,
  sites: Sites,
  k = 1,
): Partition {
  const labels = new Int32Array(logRadii.length).fill(-1);
  let clusterCount = 0;
  for (const site of ascendingOrder(logRadii)) {
    // A pile of copies is a peak however far its neighbours are.
    const reach = sites.masses[site] > count ? 0 : Math.min(REACH, count);
    for (let at = site * count; labels[site] < 0 && at < site * count + reach; at++) {
      labels[site] = labels[indices[at]];
    }
    if (labels[site] < 0) labels[site] = clusterCount++;
  }
  // Numbered by their first site, so that neighbouring basins lie close in memory too.
  return numberGroups(clusterCount < k ? sites.first : labels);
}

/** The graph of the basins, made connected by the shortest bridges between its parts. */
export async function basinGraph(
  engine: Engine,
  neighborhoods: Neighborhoods,
  sites: Sites,
  basins: Partition,
): Promise<GroupGraph> {
  const graph = linkGroups(neighborhoods, basins);
  const parts = connectedComponents(graph.count, edgesOf(graph));
  if (parts.clusterCount === 1) return graph;
  const partOf = basins.labels.map((basin) => parts.labels[basin]);
  const stride = Math.ceil(partOf.length / BRIDGE_SAMPLE);
  const seen = new Uint32Array(parts.clusterCount);
  const sample = indicesWhere(partOf.length, (site) => seen[partOf[site]]++ % stride === 0);
  const components = Int32Array.from(sample, (site) => partOf[site]);
  const { from, to, distances } = await minimumSpanningTree(engine, selectRows(sites.points, sample), {
    components,
  });
  const basinOf = (at: number): number => basins.labels[sample[at]];
  return withBridges(graph, {
    from: from.map(basinOf),
    to: to.map(basinOf),
    distances: asLengths(sites.points, distances),
  });
}

import type { Engine } from '../../backend/engine.ts';
import type { PointSet } from '../../data/point-set.ts';
import { connectedComponents } from '../../math/graph.ts';
import type { Partition } from '../../math/labels.ts';
import { minimumSpanningTree, type SpanningStart, type SpanningTree } from '../trees/spanning-tree.ts';

/** Joins the nearest parts, by single linkage, until `k` are left. */
export async function joinParts(
  engine: Engine,
  points: PointSet,
  parts: Partition,
  k: number,
  span: (
    engine: Engine,
    points: PointSet,
    start: SpanningStart,
  ) => Promise<SpanningTree> = minimumSpanningTree,
): Promise<Partition> {
  if (parts.clusterCount <= k) return parts;
  const { from, to } = await span(engine, points, { components: parts.labels });
  const joined = connectedComponents(parts.clusterCount, (add) => {
    for (let edge = 0; edge < parts.clusterCount - k; edge++)
      add(parts.labels[from[edge]], parts.labels[to[edge]], 1);
  });
  return { labels: parts.labels.map((part) => joined.labels[part]), clusterCount: joined.clusterCount };
}

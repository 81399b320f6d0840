import type { Engine } from '../../../backend/engine.ts';
import { type PointSet, pointSet } from '../../../data/point-set.ts';
import { connectedComponents, edgesOf, type Graph } from '../../../math/graph.ts';
import { numberGroups, type Partition } from '../../../math/labels.ts';
import { dot, rowsOf } from '../../../math/matrix.ts';
import { Random } from '../../../math/random.ts';
import { joinParts } from '../../../stages/graph/join-parts.ts';
import { laplacianEigenvectors, USUAL_FILTERS } from '../../../stages/graph/laplacian-eigen.ts';
import { fitKMeans } from '../../../stages/k-means/fit.ts';

export interface CutSettings {
  readonly k: number;
  /** What each node adds to the size of its side of a cut; its degree by default. */
  readonly masses?: Float64Array;
  readonly restarts: number;
  readonly seed: number;
}

export interface GraphCut extends Partition {
  /** The lowest k, with a zero for each part of the graph. */
  readonly eigenvalues: Float64Array;
  /** k coordinates for each node, of length 1 or else all zero. */
  readonly embedding: Float32Array;
  readonly partCount: number;
}

/**
 * The normalised cut of an `undirectedGraph` of at least k nodes: k-means on the directions of the rows of
 * its eigenvectors. If it has more than k parts, those that are nearest by their `places` are joined.
 */
export async function normalizedCut(
  engine: Engine,
  graph: Graph,
  places: PointSet,
  { k, masses, restarts, seed }: CutSettings,
): Promise<GraphCut> {
  const { values, vectors } = await engine.stage(
    'eigenvectors',
    0.8,
    () => laplacianEigenvectors(engine, graph, k, { masses, seed }),
    USUAL_FILTERS,
  );
  for (const row of rowsOf(vectors, k)) {
    const length = Math.sqrt(dot(row, row)) || 1;
    for (let column = 0; column < k; column++) row[column] /= length;
  }
  const embedding = new Float32Array(vectors);
  const parts = connectedComponents(graph.count, edgesOf(graph));
  const { labels } = await engine.stage<Partition>('labels', 0.2, () =>
    parts.clusterCount >= k
      ? joinParts(engine, places, parts, k)
      : fitKMeans(engine, pointSet(embedding, k), { k, restarts, random: new Random(seed) }),
  );
  return { ...numberGroups(labels), eigenvalues: values, embedding, partCount: parts.clusterCount };
}

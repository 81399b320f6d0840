import type { Engine } from '../../backend/engine.ts';
import { hostSteps, lists, meetings } from '../../backend/workload.ts';
import { distinctPoints } from '../../data/copies.ts';
import { refuseAbove } from '../../data/limits.ts';
import { type PointSet, pointSet, selectRows } from '../../data/point-set.ts';
import { metricOption, neighborCount, requiredKOption } from '../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../define/method.ts';
import { integer } from '../../define/options.ts';
import { connectedComponents, degrees, edgesOf, type Graph, undirectedGraph } from '../../math/graph.ts';
import { numberGroups, type Partition } from '../../math/labels.ts';
import { Random } from '../../math/random.ts';
import { clamp } from '../../math/statistics.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import { approximateSpanningTree } from '../../stages/approximate/spanning-tree.ts';
import { joinParts } from '../../stages/graph/join-parts.ts';
import { laplacianEigenvectors, mostEigenNodes, USUAL_FILTERS } from '../../stages/graph/laplacian-eigen.ts';
import { neighborEdges } from '../../stages/graph/neighbor-graph.ts';
import {
  approximateOption,
  approximates,
  neighborLists,
  type SearchOptions,
} from '../../stages/graph/neighbor-lists.ts';
import { fitKMeans } from '../../stages/k-means/fit.ts';
import { minimumSpanningTree } from '../../stages/trees/spanning-tree.ts';

export interface SpectralClustering extends Clustering {
  /** Of the normalised Laplacian, lowest first: a zero for each part of the graph. */
  readonly eigenvalues: Float64Array;
  /** For each row, a coordinate for each eigenvalue. */
  readonly embedding: Float32Array;
}

const USUAL_NEIGHBORS = 10;

/** An edge weighs 1 between mutual neighbours, and a half where only one lists the other. */
async function neighborGraph(
  engine: Engine,
  nodes: PointSet,
  count: number,
  search: SearchOptions,
): Promise<Graph> {
  const neighbors = await neighborLists(engine, nodes, count, search);
  return undirectedGraph(
    nodes.count,
    neighborEdges(neighbors, () => 0.5),
  );
}

/** The eigenvectors of the random walk on the graph, which are constant on a part that is cut off. */
async function embed(engine: Engine, graph: Graph, k: number, seed: number) {
  const { values, vectors } = await laplacianEigenvectors(engine, graph, k, { seed });
  const roots = degrees(graph).map((degree) => Math.sqrt(degree || 1));
  const places = new Float32Array(vectors.length).map((_, at) => vectors[at] / roots[Math.floor(at / k)]);
  return { eigenvalues: values, places: pointSet(places, k) };
}

export const spectral = defineMethod({
  name: 'spectral',
  summary: 'Cuts the neighbour graph where it is thinnest, by k-means on the eigenvectors of its Laplacian',
  citation: 'J. Shi and J. Malik, "Normalized cuts and image segmentation", IEEE TPAMI 22 (8), 2000',
  options: {
    k: requiredKOption,
    neighbors: integer({
      min: 1,
      help: `Neighbours of each point in the graph, itself not counted; by default ${USUAL_NEIGHBORS}, but under n / k`,
    }),
    restarts: integer({ default: 10, min: 1, help: 'Runs of the final k-means, of which the best is kept' }),
    approximate: approximateOption,
    metric: metricOption,
  },
  rowFields: { embedding: 'perPoint' },
  workload: (points, options) => [
    lists(points, options),
    meetings(points, 1000, 8),
    hostSteps(points, 20_000),
  ],
  async run({ engine, points, frame }, options): Promise<SpectralClustering> {
    const { restarts, seed } = options;
    // Copies are one node: a pile of them would list only each other, and be cut off from its cluster.
    const distinct = distinctPoints(points);
    const [nodes, nodeOf] = [distinct.points, distinct.places.labels];
    const k = Math.min(options.k, nodes.count);
    refuseAbove('spectral', nodes.count, mostEigenNodes(k), 'a lower "k", or hdbscan');

    // In a tiny set, a list must not have to reach beyond its cluster.
    const usual = clamp(Math.floor(nodes.count / k) - 1, 1, USUAL_NEIGHBORS);
    const neighbors = neighborCount(engine, nodes, options.neighbors, usual);
    const graph = await engine.stage('graph', 0.2, () => neighborGraph(engine, nodes, neighbors, options));
    const parts = connectedComponents(graph.count, edgesOf(graph));
    if (parts.clusterCount > k) {
      const advice = 'Raise "neighbors" to connect it';
      engine.warn(
        `The graph has ${parts.clusterCount} parts, so the nearest were joined into ${k}. ${advice}.`,
      );
    }
    const { eigenvalues, places } = await engine.stage(
      'eigenvectors',
      0.65,
      () => embed(engine, graph, k, seed),
      USUAL_FILTERS,
    );
    const span = approximates(nodes, neighbors, options) ? approximateSpanningTree : minimumSpanningTree;
    const cut = await engine.stage<Partition>('labels', 0.15, () =>
      parts.clusterCount >= k
        ? joinParts(engine, nodes, parts, k, span)
        : fitKMeans(engine, places, { k, restarts, random: new Random(seed) }),
    );
    const { labels, clusterCount } = numberGroups(cut.labels);
    return {
      labels: nodeOf.map((node) => labels[node]),
      clusterCount,
      eigenvalues,
      embedding: selectRows(places, nodeOf).data,
      model: exemplarModel(frame, nodes, labels, clusterCount),
    };
  },
});

import { hostSteps, lists, walks } from '../../../backend/workload.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { selectRows } from '../../../data/point-set.ts';
import { metricOption, neighborCount, requiredKOption, scaleOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { flag, integer, integerOr, number } from '../../../define/options.ts';
import { degrees } from '../../../math/graph.ts';
import { clusterSizes, numberGroups } from '../../../math/labels.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { mostEigenNodes } from '../../../stages/graph/laplacian-eigen.ts';
import { enoughLocalTrees } from '../../../stages/graph/local-trees.ts';
import { approximateOption, approximates, neighborLists } from '../../../stages/graph/neighbor-lists.ts';
import { normalizedCut } from './graph-cut.ts';
import type { GroupLinks } from './group-links.ts';
import { gluedGraph, treeSimilarities } from './tree-similarity.ts';

export interface LdpScClustering extends Clustering {
  /** For each row: 1, plus a Gaussian of the distance to each neighbour. */
  readonly density: Float64Array;
  /** The nearest denser neighbour, or −1 at a root. */
  readonly parent: Int32Array;
  /** The tree of each row. */
  readonly localTree: Int32Array;
  /** The row of each tree's root. */
  readonly roots: Int32Array;
  /** The similarities of the trees, without the glue. */
  readonly graph: GroupLinks;
  /** The lowest `k` eigenvalues of the trees' graph. */
  readonly eigenvalues: Float64Array;
  /** For each tree, a coordinate for each eigenvalue. */
  readonly embedding: Float32Array;
  /** As used: fewer than asked for, if that gave too few trees. */
  readonly neighbors: number;
}

const USUAL_NEIGHBORS = 11;
const MOST_GLUE_EDGES = 2 ** 24;

export const ldpSc = defineMethod({
  name: 'ldpSc',
  summary: 'Contracts the points into trees around local density peaks, and cuts the graph of those trees',
  citation:
    'Z. Long, Y. Gao, H. Meng, Y. Yao and T. Li, "Clustering based on local density peaks and graph cut", Information Sciences 600, 2022',
  options: {
    k: requiredKOption,
    neighbors: integer({
      min: 1,
      help: `Neighbours of each point, itself not counted; ${USUAL_NEIGHBORS} by default`,
    }),
    closestPairs: integer({
      default: 4,
      min: 1,
      max: 256,
      help: 'How many of the shortest distances between two trees add up to their gap',
    }),
    glueWeight: number({
      formerly: 'theta',
      default: 0.001,
      min: 0,
      max: 1e6,
      help: 'Weight of the Gaussian glue between roots',
    }),
    glueNeighbors: integerOr(['all'], {
      default: 32,
      min: 0,
      help: 'Nearest roots that each root is glued to',
    }),
    sizeWeighted: flag('Balances the cut by the sizes of the trees as well as their degrees', true),
    restarts: integer({ default: 10, min: 1, help: 'Runs of the final k-means, of which the best is kept' }),
    approximate: approximateOption,
    metric: metricOption,
    scale: { ...scaleOption, default: 'zscore' as const },
  },
  rowFields: { density: 'perPoint', parent: 'rowsPerPoint', localTree: 'perPoint', roots: 'rows' },
  workload: (points, options) => [lists(points, options), walks(points, 32), hostSteps(points, 7000)],
  async run({ engine, points, frame }, options): Promise<LdpScClustering> {
    const { glueWeight, glueNeighbors, restarts, seed } = options;
    const lists = await engine.stage('neighbors', 0.4, () =>
      neighborLists(
        engine,
        points,
        neighborCount(engine, points, options.neighbors, USUAL_NEIGHBORS),
        options,
      ),
    );
    const trees = await engine.stage('trees', 0.05, () => enoughLocalTrees(lists, points.count, options.k));
    const treeCount = trees.clusterCount;
    const k = Math.min(options.k, treeCount);
    const glue = { strength: glueWeight, count: glueNeighbors === 'all' ? treeCount : glueNeighbors };
    const refuseTreesAbove = (most: number, instead: string): void =>
      refuseAbove('ldpSc', points.count, points.count * (most / treeCount), instead);
    refuseTreesAbove(mostEigenNodes(k), 'more "neighbors", a lower "k", or mDip');
    refuseTreesAbove(MOST_GLUE_EDGES / Math.min(glue.count, treeCount), 'fewer "glueNeighbors", or mDip');

    const roots = selectRows(points, trees.roots);
    const links = await engine.stage('similarities', 0.2, () =>
      treeSimilarities(
        engine,
        points,
        trees,
        options.closestPairs,
        approximates(points, lists.count, options),
      ),
    );
    const graph = await engine.stage('glue', 0.05, () => gluedGraph(engine, roots, links, glue));
    const sizes = clusterSizes(trees);
    // A tree is wholly like itself, and is glued to itself too.
    const masses = degrees(graph).map(
      (degree, tree) => (degree + 1 + glueWeight) * (options.sizeWeighted ? sizes[tree] : 1),
    );
    const cut = await engine.stage('cut', 0.3, () =>
      normalizedCut(engine, graph, roots, { k, masses, restarts, seed }),
    );
    if (cut.partCount > k && k > 1) {
      const advice = 'Raise "neighbors" to connect it';
      engine.warn(`The graph has ${cut.partCount} parts, so the nearest were joined into ${k}. ${advice}.`);
    }
    const { labels, clusterCount } = numberGroups(trees.labels.map((tree) => cut.labels[tree]));
    return {
      labels,
      clusterCount,
      density: trees.density,
      parent: trees.parent,
      localTree: trees.labels,
      roots: new Int32Array(trees.roots),
      graph: links,
      eigenvalues: cut.eigenvalues,
      embedding: cut.embedding,
      neighbors: trees.neighbors.count,
      model: exemplarModel(frame, points, labels, clusterCount),
    };
  },
});

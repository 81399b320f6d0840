import type { Engine } from '../../../backend/engine.ts';
import { hostSteps, walks } from '../../../backend/workload.ts';
import { countDistinct } from '../../../data/copies.ts';
import { optionError } from '../../../data/errors.ts';
import { refuseAbove } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { metricOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, integer, number } from '../../../define/options.ts';
import { cutAtHeight, cutToCount } from '../../../hierarchy/cuts.ts';
import { mergesOfEdges, publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { minimumSpanningTree } from '../../../stages/trees/spanning-tree.ts';
import { genieOrder } from './genie.ts';
import { linkByMatrix, linkByWard } from './linkage-points.ts';

export interface Hierarchy extends Clustering {
  /** All merges, so that another `k` costs only a `cut`. */
  readonly tree: Tree;
}

const LINKAGES = ['ward', 'single', 'genie', 'average', 'complete'] as const;
/** Their distances take 763 MiB. */
const MAX_MATRIX_POINTS = 20_000;

async function link(
  engine: Engine,
  points: PointSet,
  linkage: (typeof LINKAGES)[number],
  threshold: number,
): Promise<Float64Array> {
  if (linkage === 'ward') {
    if (points.metric === 'euclidean') return linkByWard(engine, points);
    throw optionError('metric', `must be 'euclidean' for Ward's linkage: choose another "linkage"`);
  }
  if (linkage === 'average' || linkage === 'complete') {
    const instead = `linkage 'ward', 'genie' or 'single'`;
    refuseAbove(`agglomerative with linkage '${linkage}'`, points.count, MAX_MATRIX_POINTS, instead);
    return linkByMatrix(engine, points, linkage);
  }
  const edges = await engine.stage('spanning tree', 0.9, () => minimumSpanningTree(engine, points));
  return engine.stage('merges', 0.1, () =>
    mergesOfEdges(edges, linkage === 'genie' ? genieOrder(edges, threshold) : undefined),
  );
}

export const agglomerative = defineMethod({
  name: 'agglomerative',
  summary: 'Merges the two closest clusters again and again, and keeps the whole tree',
  citation:
    'D. Müllner, "Modern hierarchical, agglomerative clustering algorithms", arXiv:1109.2378, 2011; M. Gagolewski, M. Bartoszuk and A. Cena, "Genie: A new, fast, and outlier-resistant hierarchical clustering algorithm", Information Sciences 363, 2016',
  options: {
    k: integer({ min: 1, help: 'Number of clusters' }),
    height: number({ min: 0, help: 'Instead of k: makes only the merges up to this height' }),
    linkage: choice(LINKAGES, { default: 'ward', help: 'How the distance between two clusters is measured' }),
    threshold: number({
      default: 0.3,
      min: 0,
      max: 1,
      help: `For 'genie': above this Gini index of the cluster sizes, a smallest cluster must merge next`,
    }),
    metric: metricOption,
  },
  workload: (points, { linkage }) => [
    ['average', 'complete'].includes(linkage) ? hostSteps(points, 20 * points.count) : walks(points, 1, 12),
    hostSteps(points, 4000),
  ],
  async run(input, { k, height, linkage, threshold }): Promise<Hierarchy> {
    const { engine, points, frame } = input;
    if (k === undefined && height === undefined)
      throw optionError('k', 'or "height" is needed by agglomerative');
    if (k !== undefined && height !== undefined)
      throw optionError('height', 'cannot be given with "k": choose one');
    const merges = await link(engine, points, linkage, threshold);
    const { labels, clusterCount } =
      k === undefined
        ? cutAtHeight({ merges }, height ?? 0)
        : cutToCount({ merges }, Math.min(k, countDistinct(points)));
    const model = exemplarModel(frame, points, labels, clusterCount);
    return { labels, clusterCount, tree: publicTree(input, merges), model };
  },
});

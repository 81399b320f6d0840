import { restoreRows } from '../../../data/restore.ts';
import { metricOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, flag, integer, number } from '../../../define/options.ts';
import { mergesOfEdges, publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { numberGroups } from '../../../math/labels.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { approximateReachabilityTree } from '../../../stages/approximate/spanning-tree.ts';
import { approximateOption, approximates } from '../../../stages/graph/neighbor-lists.ts';
import { reachabilityTree } from '../../../stages/trees/spanning-tree.ts';
import {
  type CondensedTree,
  condense,
  lastDistances,
  type Selection,
  selectClusters,
} from './condensed-tree.ts';

export interface DensityHierarchy extends Clustering {
  /** How firmly each row belongs to its cluster, from 0 (noise) to 1. */
  readonly probabilities: Float32Array;
  /** For each point, the radius that holds `minPoints` points, itself counted. */
  readonly coreDistances: Float32Array;
  /** Single linkage under mutual reachability. */
  readonly tree: Tree;
  /** The clusters that last as the distance falls. Cluster 0 is all points, and a parent precedes its children. */
  readonly condensedTree: CondensedTree & {
    /** The condensed cluster of each label. */
    readonly selected: Int32Array;
  };
}

function labelPoints(condensed: CondensedTree, rule: Selection & { minClusterSize: number }) {
  const { lastClusters, exits, births, sizes } = condensed;
  // Copies of one point are a cluster, though nothing splits them off.
  const allowSingleCluster = rule.allowSingleCluster || exits.every((exit) => exit === 0);
  const owners = selectClusters(condensed, { ...rule, allowSingleCluster });
  if (sizes[0] < rule.minClusterSize) owners.fill(-1);
  const densest = lastDistances(condensed);
  // The cluster of all points has no birth to bound it, so it keeps only those that stay to its end.
  const endsInCopies = exits.some((exit, point) => exit === 0 && lastClusters[point] === 0);
  const rootReach = rule.radius || (endsInCopies ? 0 : densest[0]);
  const groups = lastClusters.map((last, point) =>
    owners[last] === 0 && exits[point] > rootReach ? -1 : owners[last],
  );
  const { labels, clusterCount } = numberGroups(groups);
  const selected = new Int32Array(clusterCount);
  const probabilities = new Float32Array(labels.length);
  groups.forEach((cluster, point) => {
    if (cluster < 0) return;
    selected[labels[point]] = cluster;
    probabilities[point] = Math.min(1, densest[cluster] / exits[point]);
  });
  const reach = selected.reduce(
    (most, cluster) => Math.max(most, cluster > 0 ? births[cluster] : rootReach),
    0,
  );
  return { labels, clusterCount, probabilities, selected, reach };
}

export const hdbscan = defineMethod({
  name: 'hdbscan',
  summary: 'The most lasting dense regions over all radii; the rest is noise',
  citation:
    'R. Campello, D. Moulavi and J. Sander, "Density-based clustering based on hierarchical density estimates", PAKDD, 2013',
  options: {
    minClusterSize: integer({ default: 5, min: 2, help: 'The fewest points that make a cluster' }),
    minPoints: integer({
      min: 1,
      help: 'Points within a core distance, the point itself counted; by default minClusterSize',
    }),
    selection: choice(['eom', 'leaf'], {
      default: 'eom',
      help: 'The clusters of greatest excess of mass, or the finest ones',
    }),
    allowSingleCluster: flag('Lets the cluster of all points be selected'),
    maxClusterSize: integer({ min: 2, help: `For 'eom': a larger cluster gives way to its children` }),
    radius: number({ default: 0, min: 0, help: 'Clusters that split below this distance stay together' }),
    approximate: approximateOption,
    metric: metricOption,
  },
  rowFields: { probabilities: 'perPoint', coreDistances: 'perPoint' },
  async run(input, options): Promise<DensityHierarchy> {
    const { engine, points, frame } = input;
    const { minClusterSize, minPoints = minClusterSize } = options;
    if (minPoints > points.count) {
      const name = options.minPoints ? 'minPoints' : 'minClusterSize';
      engine.warn(`Option "${name}" is ${minPoints}, but there are only ${points.count} points.`);
    }
    const edges = await engine.stage('spanning tree', 0.9, () =>
      approximates(points, minPoints, options)
        ? approximateReachabilityTree(engine, points, minPoints, options.seed)
        : reachabilityTree(engine, points, minPoints),
    );
    return engine.stage('clusters', 0.1, () => {
      const merges = mergesOfEdges(edges);
      const condensed = condense(merges, minClusterSize);
      const { labels, clusterCount, probabilities, selected, reach } = labelPoints(condensed, options);
      return {
        labels,
        clusterCount,
        probabilities,
        coreDistances: edges.coreDistances,
        tree: publicTree(input, merges),
        condensedTree: restoreRows(
          { ...condensed, selected },
          { lastClusters: 'perPoint', exits: 'perPoint' },
          input,
        ),
        model: exemplarModel(frame, points, labels, clusterCount, reach),
      };
    });
  },
});

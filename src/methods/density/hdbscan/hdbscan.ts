import { type AnyPoints, onHost } from '../../../backend/columns/points.ts';
import type { Engine } from '../../../backend/engine.ts';
import { memberships } from '../../../backend/passes/hierarchy/memberships.ts';
import { nearest, walks } from '../../../backend/workload.ts';
import { restoreRows } from '../../../data/restore.ts';
import { metricOption } from '../../../define/common-options.ts';
import type { Clustering } from '../../../define/method.ts';
import { choice, flag, integer, number } from '../../../define/options.ts';
import { defineResidentMethod, type Split } from '../../../define/resident.ts';
import { publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { approximateReachabilityTree } from '../../../stages/approximate/spanning-tree.ts';
import { approximateOption, approximates } from '../../../stages/graph/neighbor-lists.ts';
import { reachabilityEdges } from '../../../stages/trees/spanning-tree.ts';
import type { CondensedTree } from './condensed-tree.ts';
import { buildHierarchy } from './hierarchy.ts';
import { chooseClusters } from './selection.ts';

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

async function approximateEdges(engine: Engine, points: AnyPoints, minPoints: number, seed: number) {
  const tree = await approximateReachabilityTree(engine, await onHost(engine, points), minPoints, seed);
  return {
    from: engine.upload(tree.from),
    to: engine.upload(tree.to),
    distances: engine.upload(tree.distances),
    coreDistances: engine.upload(tree.coreDistances),
  };
}

export const hdbscan = defineResidentMethod({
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
  workload: (points, { minClusterSize, minPoints = minClusterSize, approximate }) => [
    nearest(points, { neighbors: minPoints, approximate }),
    walks(points, 8, approximate && points.dims > 16 ? 0 : 4),
  ],
  async run(
    input,
    options,
  ): Promise<Split<DensityHierarchy, Exclude<keyof DensityHierarchy, 'clusterCount'>>> {
    const { engine, points, frame, readBack } = input;
    const { minClusterSize, minPoints = minClusterSize } = options;
    if (minPoints > points.count) {
      const name = options.minPoints ? 'minPoints' : 'minClusterSize';
      engine.warn(`Option "${name}" is ${minPoints}, but there are only ${points.count} points.`);
    }
    const { coreDistances, ...edges } = await engine.stage('spanning tree', 0.85, () =>
      approximates(points, minPoints, options)
        ? approximateEdges(engine, points, minPoints, options.seed)
        : reachabilityEdges(engine, points, minPoints),
    );
    return engine.stage('clusters', 0.15, async () => {
      const hierarchy = await buildHierarchy(engine, edges, minClusterSize, readBack);
      const { clusters, ...trees } = hierarchy;
      const chosen = chooseClusters(clusters, options);
      const { clusterCount: counted, ...labeling } = await memberships(engine, hierarchy, chosen);
      const [summary, perPoint] = await input.deliver({ counted }, { ...trees, ...labeling, coreDistances });
      const [clusterCount] = summary.counted;
      if (!perPoint?.merges) return [{ clusterCount }, undefined];

      const { labels, probabilities, merges, lastClusters } = perPoint;
      const { parents, sizes, births, stabilities } = clusters;
      const selected = perPoint.selected.slice(0, clusterCount);
      const reach = selected.reduce(
        (most, cluster) => Math.max(most, cluster > 0 ? births[cluster] : chosen.rootReach),
        0,
      );
      // The read and each of the two copies below can take most of a turn.
      await engine.tick(0.9);
      const exits = new Float64Array(perPoint.exits);
      await engine.tick(0.95);
      return [
        { clusterCount },
        {
          labels,
          probabilities,
          coreDistances: perPoint.coreDistances,
          tree: publicTree(input, new Float64Array(merges.buffer)),
          condensedTree: restoreRows(
            { parents, sizes, births, stabilities, lastClusters, exits, selected },
            { lastClusters: 'perPoint', exits: 'perPoint' },
            input,
          ),
          model: exemplarModel(frame, await onHost(engine, points), labels, clusterCount, reach),
        },
      ];
    });
  },
});

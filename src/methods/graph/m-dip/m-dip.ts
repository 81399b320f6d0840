import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { hostSteps, lists } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { type PointSet, varyingColumns } from '../../../data/point-set.ts';
import { kOption, neighborCount } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { integer, integerOr, number } from '../../../define/options.ts';
import { publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { clamp, orderStatistic } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { approximateOption, neighborLists } from '../../../stages/graph/neighbor-lists.ts';
import { cutDips, type Dips, dipMerges, findDips, intrinsicDimension } from './density-dips.ts';
import { DIP_TABLE } from './dip-table.ts';
import { dipThreshold } from './dip-threshold.ts';

export interface MDipClustering extends Clustering, Pick<Dips, 'height' | 'depth' | 'saddle' | 'joins'> {
  /** The row of each cluster's highest point. */
  readonly centers: Int32Array;
  /** The row of every local peak, highest first. `depth`, `saddle`, `joins` and the tree's leaves follow it. */
  readonly peaks: Int32Array;
  /** The peaks' hierarchy. Its heights are depths, so `cut(tree, { height })` tries another threshold. */
  readonly tree: Tree;
  /** The dimension of the uniform points that the test compared with. */
  readonly nullDimension: number;
  /** The least depth of a peak that was kept. */
  readonly threshold: number;
  /** The threshold as a ratio of densities. */
  readonly theta: number;
}

/** A peak that is level with its saddle is no peak, whatever is asked for. */
const LEAST_DEPTH = 1e-12;

/** With `k`, few enough that clusters of equal size can each hold a whole list. */
function usualNeighbors(pointCount: number, k: number | undefined): number {
  return k === undefined
    ? DIP_TABLE.neighbors
    : clamp(Math.floor(pointCount / k) - 1, 1, DIP_TABLE.neighbors);
}

function chooseDimension(
  points: PointSet,
  lists: Neighbors,
  given: 'intrinsic' | 'ambient' | number,
): number {
  if (typeof given === 'number') return given;
  const ambient = Math.max(1, varyingColumns(points).length);
  return given === 'ambient' ? ambient : clamp(Math.round(intrinsicDimension(lists)), 1, ambient);
}

function depthOfKth({ depth }: Dips, k: number): number {
  return Math.max(LEAST_DEPTH, orderStatistic(depth, Math.max(0, depth.length - k)));
}

export const mDip = defineMethod({
  name: 'mDip',
  summary: 'A cluster for each density peak that is behind a deeper dip than chance would make',
  citation:
    'P. Chronis, S. Athanasiou and S. Skiadopoulos, "Automatic clustering by detecting significant density dips in multiple dimensions", IEEE ICDM, 2019',
  options: {
    k: { ...kOption, help: 'Keeps this many of the deepest peaks, in place of the test' },
    neighbors: integer({
      min: 2,
      help: `Neighbours of each point, itself not counted; ${DIP_TABLE.neighbors} by default, and below n / k`,
    }),
    significance: number({
      default: DIP_TABLE.significance,
      above: 0,
      below: 1,
      help: 'Accepted chance of splitting uniform points',
    }),
    nullDimension: integerOr(['intrinsic', 'ambient'], {
      default: 'intrinsic',
      min: 1,
      help: 'Dimension of those uniform points: estimated, that of the columns that vary, or given',
    }),
    threshold: number({
      min: 0,
      help: 'Least depth of a peak, as the logarithm of a ratio of radii, in place of the test',
    }),
    simulations: integer({
      default: 100,
      min: 1,
      max: 100_000,
      help: 'Uniform samples that are drawn if "neighbors" or "significance" is not the default',
    }),
    approximate: approximateOption,
  },
  rowFields: { height: 'perPoint', centers: 'rows', peaks: 'rows', saddle: 'rows' },
  workload: (points, options) => [lists(points, options), hostSteps(points, 2000)],
  async run(input, options): Promise<MDipClustering> {
    const { engine, points, frame } = input;
    const { k, significance, simulations, seed } = options;
    if (k !== undefined && options.threshold !== undefined)
      throw optionError('threshold', 'cannot be given with "k": choose one');
    const neighbors = neighborCount(engine, points, options.neighbors, usualNeighbors(points.count, k));
    const lists = await engine.stage('neighbors', 0.7, () =>
      neighborLists(engine, points, neighbors, options),
    );
    const dips = await engine.stage('dips', 0.15, () => findDips(engine, lists, points.count));
    const dims = chooseDimension(points, lists, options.nullDimension);
    const chance = { pointCount: points.count, dims, neighbors, simulations, seed };
    const threshold = await engine.stage('threshold', 0.15, () =>
      k === undefined
        ? (options.threshold ?? dipThreshold(engine, chance, significance))
        : depthOfKth(dips, k),
    );

    const { basins, height, depth, saddle, joins } = dips;
    const { labels: clusterOf, clusterCount } = cutDips(dips, threshold);
    if (k !== undefined && clusterCount > k) {
      const problem = `${clusterCount} peaks are equally deep, or in separate parts of the neighbour graph`;
      engine.warn(`Option "k" is ${k}, but ${problem}. Raise "neighbors".`);
    }
    const labels = basins.labels.map((basin) => clusterOf[basin]);
    const peaks = new Int32Array(basins.roots);
    return {
      labels,
      clusterCount,
      centers: peaks.filter((_, basin) => depth[basin] >= threshold),
      height,
      peaks,
      depth,
      saddle,
      joins,
      tree: publicTree(input, dipMerges(dips), basins.labels),
      nullDimension: dims,
      threshold,
      theta: Math.exp(-dims * threshold),
      model: exemplarModel(frame, points, labels, clusterCount),
    };
  },
});

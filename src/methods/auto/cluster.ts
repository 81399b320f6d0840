import type { Call } from '../../backend/call.ts';
import type { Engine } from '../../backend/engine.ts';
import { hostSteps, lists } from '../../backend/workload.ts';
import { optionError } from '../../data/errors.ts';
import { type Preparation, type Prepared, prepare } from '../../data/prepare.ts';
import type { Points } from '../../data/rows.ts';
import { isNumberList } from '../../data/rows.ts';
import { prepareTable, type TableRows } from '../../data/table.ts';
import { kOption, metricOption } from '../../define/common-options.ts';
import type { Input } from '../../define/function.ts';
import { type Clustering, defineMethod } from '../../define/method.ts';
import { custom, flag, number, type Option } from '../../define/options.ts';
import { cutToCount } from '../../hierarchy/cuts.ts';
import { publicTree, type Tree } from '../../hierarchy/tree.ts';
import { columnVariances } from '../../math/cluster-statistics.ts';
import { numberGroups, type Partition } from '../../math/labels.ts';
import { descendingOrder } from '../../math/order.ts';
import { clamp } from '../../math/statistics.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import { approximateOption, neighborLists, type SearchOptions } from '../../stages/graph/neighbor-lists.ts';
import { basinGraph, findBasins } from './basins.ts';
import { selectClusters } from './evidence.ts';
import type { GroupGraph } from './group-graph.ts';
import { asLinkage, mergeGroups } from './merge-groups.ts';
import { asLengths, describeNeighborhoods, type Neighborhoods } from './neighborhoods.ts';
import { findOutliers } from './outliers.ts';
import { moveGroups, refineByLevels, shareOut } from './refine.ts';
import { distinctSites, inSpatialOrder, type Sites, voxelSites } from './sites.ts';

export interface AutomaticClustering extends Clustering {
  /** Cut at `clusterCount`, it gives the labels; cut elsewhere, coarser and finer ones. */
  readonly tree: Tree;
  /** What was chosen, and why. */
  readonly choice: {
    /** The metric that was used. */
    readonly metric: string;
    /** The neighbours of each point in the graph. */
    readonly neighbors: number;
    /** The share of the true neighbours that were found, by a sample; 1 after an exact search. */
    readonly recall: number;
    /** Why there are this many clusters, as a sentence. */
    readonly reason: string;
  };
}

/** Enough for a steady radius, and few enough to stay within a thin arm. */
const NEIGHBORS = 16;
/** Up to this many points, the exact search is quick enough in any dimension. */
const EXACT_UP_TO = 20_000;
/** A column whose spread is this many times any other's decides the distances by itself. */
const SWAMPING = 10;

const options = {
  k: kOption,
  noise: flag('Gives plain outliers the label −1; with false, every point is in a cluster', true),
  voxelSize: number({
    above: 0,
    below: Infinity,
    help: 'Clusters one point for each voxel of this size, and labels all',
  }),
  approximate: {
    ...approximateOption,
    default: undefined,
    help: `${approximateOption.help}; by default, above ${EXACT_UP_TO} points`,
  } as Option<boolean | undefined>,
  categorical: custom({
    help: 'Columns whose numbers are names of categories, counted from 0',
    expects: 'a list of columns',
    accepts: isNumberList,
  }),
  metric: metricOption,
};

async function prepareAny(
  table: Points | TableRows,
  given: Preparation & { categorical?: ArrayLike<number> },
  call: Call,
): Promise<Prepared> {
  const isWord = (cell: unknown): boolean =>
    (typeof cell === 'string' && cell !== '') || typeof cell === 'boolean';
  const hasWords = Array.isArray(table) && table.some((row) => Array.isArray(row) && row.some(isWord));
  if (!hasWords && !given.categorical?.length) return prepare(await call.rows(table), given);
  if (given.metric !== 'euclidean')
    throw optionError('metric', 'cannot be chosen for a table with categories');
  // The mixed dissimilarity weighs numbers against categories, so it needs them on one scale.
  const scale = given.scale === 'none' ? 'minmax' : given.scale;
  return prepareTable(Array.isArray(table) ? table : await call.rows(table), { ...given, scale });
}

function warnOfSwamping({ engine, points }: Input): void {
  if (points.dims < 2 || !['euclidean', 'manhattan', 'chebyshev'].includes(points.metric)) return;
  const variances = columnVariances(points);
  const [widest, next] = descendingOrder(variances);
  const ratio = Math.sqrt(variances[widest] / variances[next]);
  if (!(ratio >= SWAMPING && ratio < Infinity)) return;
  const problem = `The spread of column ${widest} is ${Math.round(ratio)} times that of any other, so it swamps the rest`;
  engine.warn(`${problem}. If their units differ, set scale: 'zscore'.`);
}

async function survey(
  engine: Engine,
  { points, masses }: Sites,
  search: SearchOptions,
  k = 1,
): Promise<Neighborhoods & { recall: number }> {
  // In a small set, a list must not have to reach beyond its cluster.
  const fitting = Math.floor(points.count / Math.max(4, 1.5 * k));
  const count = Math.min(clamp(fitting, points.count > 5 ? 2 : 1, NEIGHBORS), points.count - 1);
  const neighbors = await neighborLists(engine, points, count, search);
  asLengths(points, neighbors.distances);
  return { ...describeNeighborhoods(neighbors, masses), recall: neighbors.recall };
}

/** The cluster of each basin, and why there are that many. */
async function clusterBasins(
  engine: Engine,
  neighborhoods: Neighborhoods,
  basins: Partition,
  graph: GroupGraph,
  k?: number,
): Promise<[Partition, string]> {
  const merges = await mergeGroups(engine, graph);
  if (k !== undefined) {
    const linkage = asLinkage(merges);
    const partition = cutToCount({ merges: linkage }, k);
    await refineByLevels(engine, graph, linkage, partition);
    return [
      partition,
      'The number of clusters was given, and the graph was cut where its links are weakest.',
    ];
  }
  const selection = selectClusters(neighborhoods, basins, graph, merges);
  if (selection.clusterCount === 1)
    return [selection, 'No bottleneck or valley in the density is clearly more than chance.'];
  shareOut(graph, selection.labels);
  moveGroups(graph, selection);
  const evidence = `the evidence is ${selection.belief.toFixed(2)} on a scale from 0 to 1`;
  return [
    selection,
    `${selection.clusterCount} clusters are set off by bottlenecks or valleys in the density; ${evidence}.`,
  ];
}

export const cluster = defineMethod({
  name: 'cluster',
  summary: 'The default, which needs no choices: cuts the neighbour graph at its bottlenecks and valleys',
  citation:
    'Our own, on the greedy normalised cut of S. Tabatabaei, M. Coates and M. Rabbat, "GANC: Greedy agglomerative normalized cut for graph clustering", Pattern Recognition 45 (2), 2012',
  options,
  takesCategories: true,
  prepare: prepareAny,
  workload: (points, { approximate = true }) => [lists(points, { approximate }), hostSteps(points, 4000)],
  async run(input, { k, noise, voxelSize, approximate, seed }): Promise<AutomaticClustering> {
    const { engine, points, frame } = input;
    if (
      voxelSize !== undefined &&
      !['euclidean', 'manhattan', 'chebyshev', 'haversine'].includes(points.metric)
    )
      throw optionError('voxelSize', 'needs points in space, not directions or categories');
    warnOfSwamping(input);
    const sites = await engine.stage('sites', 0.05, () =>
      inSpatialOrder(engine, voxelSize === undefined ? distinctSites(points) : voxelSites(points, voxelSize)),
    );
    const search = { approximate: approximate ?? sites.points.count > EXACT_UP_TO, seed };
    const neighborhoods = await engine.stage('neighbors', 0.5, () => survey(engine, sites, search, k));
    const basins = findBasins(neighborhoods, sites, k);
    const graph = await engine.stage('graph', 0.15, () => basinGraph(engine, neighborhoods, sites, basins));
    const [clusters, reason] = await engine.stage('clusters', 0.2, () =>
      clusterBasins(engine, neighborhoods, basins, graph, k),
    );
    const merges = await engine.stage('tree', 0.1, () => mergeGroups(engine, graph, clusters.labels));

    const ofSites = basins.labels.map((basin) => clusters.labels[basin]);
    const outliers = noise ? findOutliers(neighborhoods, { ...clusters, labels: ofSites }) : undefined;
    const leaves = sites.siteOf.map((site) => (outliers?.[site] ? -1 : basins.labels[site]));
    const { labels, clusterCount } = numberGroups(
      leaves.map((leaf) => (leaf < 0 ? -1 : clusters.labels[leaf])),
    );
    return {
      labels,
      clusterCount,
      tree: publicTree(input, asLinkage(merges), leaves),
      choice: {
        metric: points.metric,
        neighbors: neighborhoods.neighbors.count,
        recall: neighborhoods.recall,
        reason,
      },
      model: exemplarModel(frame, points, labels, clusterCount),
    };
  },
});

import type { Call } from '../../../backend/call.ts';
import type { Engine } from '../../../backend/engine.ts';
import { hostSteps, meetings } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { listTrips, selectTrips, type Trips, tripAt, tripsOf } from '../../../data/trips.ts';
import type { Input, WithCommon } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { flag, integer, number, type Resolved } from '../../../define/options.ts';
import { clusterMembers, type Partition } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { assignTrips, type Routes } from '../../../models/routes/assign.ts';
import { Chains, type Transitions } from '../../../models/routes/chains.ts';
import { costsOf } from '../../../models/routes/network.ts';
import type { RouteModel } from '../../../models/routes/routes.ts';
import { cutOptions, withUsualRatio } from '../../../stages/vat/cut.ts';
import { imageOfMatrix, imageOptions, type VatImage } from '../../../stages/vat/image.ts';
import type { VatTree } from '../../../stages/vat/order.ts';
import { checkRules } from '../assessment.ts';
import { type PreparedTrips, prepareTrips, type TripData } from './input.ts';
import { networkOption, readNetwork } from './network-option.ts';
import { assign, cellCenters, next, type TrackNames } from './new-trips.ts';
import { clusterSample, measureSample, sampleTrips } from './sample.ts';

interface TripClustering extends Clustering, VatTree, TrackNames {
  /** For each row, the cluster of its trip. With lists of segments, one for each trip. */
  readonly labels: Int32Array<ArrayBuffer>;
  /** For each trip, its cluster. */
  readonly tripLabels: Int32Array<ArrayBuffer>;
  /** For each trip, its route whatever the direction. */
  readonly undirectedLabels: Int32Array<ArrayBuffer>;
  /** For each cluster, the segments of its most travelled way. */
  readonly representatives: number[][];
  /** How many trips of each cluster take each step. */
  readonly transitions: Transitions;
  /** For GPS tracks: the side of a cell, in metres. */
  readonly cellSize: number | undefined;
  /** For GPS tracks: the longitude and latitude of each segment. */
  readonly cells: number[][] | undefined;
  /** The sampled trips. */
  readonly sample: Uint32Array;
  /** The sampled trips in VAT order. */
  readonly order: Uint32Array<ArrayBuffer>;
  /** The sample's picture, in which routes are dark blocks. */
  readonly image: VatImage;
}

const USUAL_CUT_RATIO = 2;
/** Cells of all warping tables together. Beyond this, a fit takes hours. */
const MOST_CELLS = 1e12;

const schema = {
  k: integer({
    min: 1,
    help: 'Number of routes; each gives a cluster for each direction in which it is travelled',
  }),
  minClusterSize: cutOptions.minClusterSize,
  cutRatio: number({
    formerly: 'alpha',
    above: 0,
    help: `Cuts every edge longer than this many times the mean; ${USUAL_CUT_RATIO} unless k is given`,
  }),
  network: networkOption,
  cellSize: number({
    min: 1,
    max: 1e6,
    help: 'For GPS fixes: the side of a cell in metres; by default a 40th of the median track, and at least 25',
  }),
  sampleSize: integer({ default: 500, min: 1, max: 5000, help: 'About how many trips are sampled' }),
  maximinCount: integer({
    default: 150,
    min: 1,
    max: 5000,
    help: 'Far-apart trips whose groups the sample is drawn from',
  }),
  minSupport: number({
    default: 0.3,
    min: 0,
    max: 1,
    help: `A representative keeps to segments that this share of its cluster's trips use`,
  }),
  prior: flag('Prefers the busier cluster, among those that fit a trip', true),
  ...imageOptions,
};
type Options = Resolved<WithCommon<typeof schema>>;

async function prepare(data: TripData, options: Options, call: Call): Promise<PreparedTrips> {
  const { network, cellSize, sampleSize, maximinCount } = options;
  checkRules({ ...withUsualRatio(options, USUAL_CUT_RATIO), sampleSize });
  if (options.scale !== 'none') throw optionError('scale', `must be 'none' for trips`);
  if (network && cellSize !== undefined)
    throw optionError('cellSize', 'is for GPS fixes, and cannot be given with "network"');
  const ground = network ? { network: readNetwork(network) } : { cells: { size: cellSize } };
  const input = await prepareTrips(call, data, ground, options.invalid);
  const { count, segments } = input.trips;
  const references = count > sampleSize ? 2 * maximinCount + sampleSize : count;
  const limit = MOST_CELLS / ((references * segments.length) / count);
  refuseAbove(
    'trajClusivat',
    segments.length,
    limit,
    'a larger "cellSize", or a part of the trips and then trajClusivat.assign',
  );
  return input;
}

/** The chain and the representative of each cluster. */
async function describeRoutes(
  engine: Engine,
  trips: Trips,
  clusters: Partition,
  { minSupport, prior }: Options,
): Promise<Routes> {
  const chains = await Chains.count(engine, trips, clusters.labels);
  const walks = clusterMembers(clusters).map((members, cluster) =>
    chains.representative(
      cluster,
      Array.from(members, (trip) => tripAt(trips, trip)),
      minSupport,
    ),
  );
  return { chains, representatives: tripsOf(walks), prior };
}

const method = defineMethod({
  name: 'trajClusivat',
  summary: 'Groups trips or GPS tracks into routes, and predicts how a trip goes on',
  citation:
    'P. Rathore, "Big Data Cluster Analysis and its Applications", PhD thesis, University of Melbourne, 2018, chapter 7, with D. Kumar, S. Rajasegarar, M. Palaniswami and J. C. Bezdek',
  options: schema,
  takesCategories: true,
  prepare,
  workload: (points, { maximinCount }) => [meetings(points, 200, maximinCount), hostSteps(points, 1000)],
  async run(input, options): Promise<TripClustering> {
    const { engine, frame, trips, network, cells, tripOfRow, tracks } = input as Input & PreparedTrips;
    const costs = costsOf(network);
    const samplingShare = 0.6 * Math.max(0, 1 - options.sampleSize / trips.count);
    const draw = () => sampleTrips(engine, costs, trips, options, new Random(options.seed));
    const sample = await engine.stage('sample', samplingShare, draw, options.maximinCount);
    const sampled = selectTrips(trips, sample);
    const matrices = await engine.stage('order', 0.7 - samplingShare, () =>
      measureSample(engine, costs, sampled),
    );
    const { tree, routes, clusters } = clusterSample(matrices, withUsualRatio(options, USUAL_CUT_RATIO));
    const { clusterCount } = clusters;

    const tripLabels = new Int32Array(trips.count).fill(-1);
    const routeOf = new Int32Array(clusterCount);
    clusters.labels.forEach((cluster, place) => {
      tripLabels[sample[place]] = cluster;
      routeOf[cluster] = routes.labels[place];
    });
    const others = indicesWhere(trips.count, (trip) => tripLabels[trip] < 0);
    const early = await engine.stage('chains', 0.01, () =>
      describeRoutes(engine, sampled, clusters, options),
    );
    const assigned = await engine.stage('extend', 0.24, () =>
      assignTrips(engine, costs, early, selectTrips(trips, others)),
    );
    for (const [at, trip] of others.entries()) tripLabels[trip] = assigned[at];
    const { chains, representatives, prior } = await engine.stage('chains', 0.05, () =>
      describeRoutes(engine, trips, { labels: tripLabels, clusterCount }, options),
    );

    const { counts } = chains;
    const model: RouteModel = {
      kind: 'routes',
      frame,
      clusterCount,
      network,
      cells,
      counts,
      representatives,
      prior,
    };
    return {
      labels: tripOfRow.map((trip) => tripLabels[trip]),
      clusterCount,
      tripLabels,
      undirectedLabels: tripLabels.map((cluster) => routeOf[cluster]),
      tracks,
      representatives: listTrips(representatives).map((walk) => Array.from(walk)),
      transitions: structuredClone(counts.transitions),
      cellSize: cells?.size,
      cells: cells && cellCenters(cells),
      sample,
      ...tree,
      order: tree.order.map((place) => sample[place]),
      image: imageOfMatrix(tree, matrices.undirected, options),
      model,
    };
  },
});

export const trajClusivat = /* @__PURE__ */ Object.assign(method, {
  /** The clusters of new trips. */
  assign,
  /** How each of some unfinished trips will go on. */
  next,
});

import { type AnyPoints, onHost } from '../../../backend/columns/points.ts';
import type { Engine } from '../../../backend/engine.ts';
import { withLabelsRead } from '../../../backend/passes/lloyd/lloyd.ts';
import { lloydRuns, meetings, sampled } from '../../../backend/workload.ts';
import { MassifError, optionError } from '../../../data/errors.ts';
import { toCallerCoordinates } from '../../../data/frame.ts';
import { type PointSet, type PointShape, pointSet } from '../../../data/point-set.ts';
import { prepare } from '../../../data/prepare.ts';
import { type Points, readRows } from '../../../data/rows.ts';
import { weightsOption } from '../../../define/common-options.ts';
import type { WithCommon } from '../../../define/function.ts';
import { type Clustering, checkK, shortfallWarnings } from '../../../define/method.ts';
import { choice, custom, integer, type Resolved } from '../../../define/options.ts';
import type { ResidentInput, Split } from '../../../define/resident.ts';
import { type LabelSink, labelSource } from '../../../define/source-labels.ts';
import { defineResidentSourceMethod, type SourceInput } from '../../../define/source-method.ts';
import { meansByLabel } from '../../../math/cluster-statistics.ts';
import { sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { clamp } from '../../../math/statistics.ts';
import { type ExemplarModel, exemplarModel, labelByExemplars } from '../../../models/exemplars.ts';
import { fitResident, type KMeansOptions, type ResidentFit } from '../../../stages/k-means/fit.ts';
import { seedingOption, stoppingOptions } from '../../../stages/k-means/options.ts';
import { peakCenters } from '../../../stages/k-means/peak-seeding.ts';
import type { Seeding } from '../../../stages/k-means/seeding.ts';
import { inertiaOf } from '../../../stages/k-means/view.ts';
import { USUAL_TRIES } from '../../../stages/peak-search/search.ts';
import { gaussianProjection, projectPoints } from '../../../stages/reduce/projection.ts';
import { drawPool } from '../../../stages/source-pool.ts';
import { fitMiniBatch } from './mini-batch.ts';
import { putOnSphere, sphereOf } from './sphere.ts';

interface KMeansClustering extends Clustering {
  /** The centre of each cluster, in the caller's coordinates. */
  readonly centers: number[][];
  /** The weighted sum of squared distances to the centres; for cosine, of the distances. */
  readonly inertia: number;
  /** The iterations of the run that was kept. */
  readonly iterations: number;
}

/** By default there are as many restarts as fit in this many multiply-adds an iteration, up to `most`. */
const RESTARTS = { products: 5e7, most: 10 };
/** For a source: the batch size if none is given, and the most numbers kept to draw batches from. */
const SOURCE = { batchSize: 1024, poolValues: 2 ** 23 };

type Fitted = Pick<ResidentInput, 'engine' | 'points' | 'frame' | 'weights'>;
type Fitter = (points: AnyPoints, options: KMeansOptions) => Promise<ResidentFit>;

function missingK(): MassifError {
  return optionError('k', 'or "centers" is needed by kMeans');
}

/** On the unit sphere, a squared chord is twice the cosine distance. */
function reportedInertia({ metric }: PointShape, squares: number): number {
  return metric === 'cosine' ? squares / 2 : squares;
}

function startingCenters({ frame, points }: Fitted, centers: Points, k: number | undefined): PointSet {
  let placed: PointSet;
  try {
    placed = prepare(readRows(centers), {}, frame).points;
  } catch (error) {
    if (!(error instanceof MassifError)) throw error;
    throw optionError(
      'centers',
      `cannot be used. ${error.message.replace(/\.( Mend it, or leave.*)?$/, '')}`,
    );
  }
  if (k !== undefined && k !== placed.count)
    throw optionError('centers', `has ${placed.count} rows, but "k" is ${k}`);
  if (placed.count > points.count)
    throw optionError('centers', `has ${placed.count} rows, but there are only ${points.count} points`);
  return placed;
}

/** Clusters a random projection, then gives each point the nearest of those clusters' full means. */
async function fitProjected(
  engine: Engine,
  points: PointSet,
  options: KMeansOptions,
  dims: number,
  fit: Fitter,
): Promise<ResidentFit> {
  const { centers, weights, sphere, random = new Random(0) } = options;
  const projection = gaussianProjection(random, points.dims, dims);
  const projectedCenters =
    centers && (await projectPoints(engine, pointSet(centers, points.dims), projection));
  const found = await fit(await projectPoints(engine, points, projection), {
    ...options,
    centers: projectedCenters?.data,
    sphere: undefined,
  });
  const [partition] = await withLabelsRead(engine, [found]);
  const means = meansByLabel(points, partition, weights);
  if (sphere) putOnSphere(means, sphere);
  const full = await fitResident(engine, points, {
    ...options,
    centers: Float32Array.from(means),
    maxIterations: 0,
  });
  return { ...full, iterations: found.iterations };
}

const schema = {
  k: integer({ min: 1, help: 'Number of clusters; needed unless "centers" is given' }),
  centers: custom({
    help: 'Starting centres, in place of seeding and restarts',
    expects: 'a list of points',
    accepts: (value): value is Points => typeof value === 'object' && value !== null,
  }),
  seeding: choice([...(seedingOption.choices as Seeding[]), 'ldps'], {
    default: 'auto',
    help: seedingOption.help,
  }),
  restarts: integer({
    min: 1,
    help: 'Runs, of which the one of least inertia is kept; by default 10, falling to 1 for large inputs',
  }),
  ...stoppingOptions,
  batchSize: integer({ min: 1, help: 'Makes each iteration a mini-batch of this many random points' }),
  projection: integer({ min: 1, help: 'Clusters a Gaussian random projection with this many columns' }),
  weights: weightsOption,
  metric: choice(['euclidean', 'cosine', 'haversine'], {
    default: 'euclidean',
    help: 'Cosine and haversine keep the centres on the sphere; haversine takes longitude and latitude',
  }),
};
type Options = Resolved<WithCommon<typeof schema>>;

async function fitPoints(
  input: Fitted,
  options: Options,
): Promise<Omit<KMeansClustering, 'labels'> & Pick<ResidentFit, 'labels'>> {
  const { engine, points, frame, weights } = input;
  const { seeding, maxIterations, tolerance, batchSize, projection } = options;
  const centers = options.centers && startingCenters(input, options.centers, options.k);
  const k = centers?.count ?? options.k;
  if (k === undefined) throw missingK();
  const affordable = Math.floor(RESTARTS.products / (points.count * points.dims * k));
  const fromPeaks = seeding === 'ldps' && !centers;
  const settings: KMeansOptions = {
    k,
    centers: centers?.data,
    seeding: seeding === 'ldps' ? undefined : seeding,
    restarts: options.restarts ?? (fromPeaks ? USUAL_TRIES : clamp(affordable, 1, RESTARTS.most)),
    maxIterations,
    tolerance,
    weights,
    sphere: sphereOf(frame),
    random: new Random(options.seed),
    strictBackend: true,
  };
  const fit: Fitter = async (set, given) => {
    const findPeaks = async () => peakCenters(engine, await onHost(engine, set), given);
    const seeded = fromPeaks ? { ...given, centers: await engine.stage('peaks', 0.5, findPeaks, 20) } : given;
    return batchSize
      ? fitMiniBatch(engine, await onHost(engine, set), seeded, batchSize)
      : fitResident(engine, set, seeded);
  };
  const projects = projection !== undefined && projection < points.dims;
  const passCount = (centers ? 1 : 2) + (projects ? 2 : 0) + (batchSize ? maxIterations : 0);
  const found = await engine.stage(
    'k-means',
    1,
    async () =>
      projects
        ? fitProjected(engine, await onHost(engine, points), settings, projection, fit)
        : fit(points, settings),
    passCount,
  );
  const { labels, clusterCount, inertia, iterations } = found;
  for (const warning of shortfallWarnings(k, clusterCount)) engine.warn(warning);
  return {
    labels,
    clusterCount,
    centers: toCallerCoordinates(frame, found.centers.data),
    inertia: reportedInertia(points, inertia),
    iterations,
    model: exemplarModel(frame, found.centers, new Int32Array(sequence(clusterCount)), clusterCount),
  };
}

async function clusterPoints(
  input: ResidentInput,
  options: Options,
): Promise<Split<KMeansClustering, 'labels'>> {
  const { labels, ...summary } = await fitPoints(input, options);
  const [, perPoint] = await input.deliver({}, { labels });
  return [summary, perPoint];
}

/** Mini-batches are random draws, so a pool as large as all of them serves as well as the whole source. */
async function clusterSource(
  input: SourceInput,
  options: Options & { readonly onLabels?: LabelSink },
): Promise<KMeansClustering> {
  const { engine } = input;
  const { k, batchSize = SOURCE.batchSize, maxIterations, onLabels } = options;
  if (options.weights) throw optionError('weights', 'cannot be given with a source of chunks');
  if (k === undefined && !options.centers) throw missingK();
  const leastRows = (dims: number): number =>
    Math.max(k ?? 1, Math.min(batchSize * maxIterations, Math.ceil(SOURCE.poolValues / dims)));
  const pool = await engine.stage('read', 0.3, () => drawPool(input, options, { leastRows }));
  checkK(k, pool.points.count);
  const found = await engine.stage('k-means', 0.1, () =>
    fitPoints({ ...pool, engine }, { ...options, batchSize }),
  );
  const model = found.model as ExemplarModel;
  let squares = 0;
  const label = async (points: PointSet): Promise<Int32Array> => {
    const labels = await labelByExemplars(engine, model, points);
    squares += inertiaOf({ points, firstColumn: 0, dims: points.dims }, labels, model.exemplars);
    return labels;
  };
  const labels = await engine.stage('assign', 0.6, () => labelSource(input, pool.frame, label, onLabels));
  return { ...found, labels, inertia: reportedInertia(pool.points, squares) };
}

export const kMeans = defineResidentSourceMethod({
  name: 'kMeans',
  summary: 'Finds k centres, each the mean of the points that are nearest to it',
  citation:
    'S. P. Lloyd, "Least squares quantization in PCM", IEEE Transactions on Information Theory 28 (2), 1982',
  options: schema,
  workload: (points, { k, restarts, batchSize }) => [
    lloydRuns(sampled(points, batchSize), k, restarts),
    meetings(points, k ?? 10),
  ],
  run: clusterPoints,
  runOnSource: clusterSource,
  streams: ({ batchSize, weights }) => batchSize !== undefined && !weights,
});

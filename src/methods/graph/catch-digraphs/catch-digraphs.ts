import type { Engine } from '../../../backend/engine.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { hostSteps, meetings, sampled } from '../../../backend/workload.ts';
import { firstCopies } from '../../../data/copies.ts';
import { optionError } from '../../../data/errors.ts';
import { toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, integer, number, type Resolved } from '../../../define/options.ts';
import { columnVariances } from '../../../math/cluster-statistics.ts';
import { clusterSizes, numberGroups } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { sum } from '../../../math/statistics.ts';
import { type BallModel, nearestBalls } from '../../../models/balls.ts';
import { Balls } from './balls.ts';
import { bestChoice, type Choice, connectedChoice, convexChoice, separately } from './choose-balls.ts';
import { excessBalls, ripleyBalls } from './radii.ts';

export interface BallClustering extends Clustering {
  /** The row at the centre of each kept ball, fullest first. */
  readonly ballRows: Int32Array;
  /** The centre of each kept ball. */
  readonly centers: number[][];
  /** The radius of each kept ball. */
  readonly ballRadii: Float32Array;
  /** The fitted points in each kept ball. */
  readonly ballCounts: Uint32Array;
  /** The cluster of each kept ball. */
  readonly ballLabels: Int32Array;
  /** Of each row's own ball; −1 for a row that was not fitted. */
  readonly radii: Float32Array;
  /** The mean silhouette with the first one, two, … centres. */
  readonly silhouettes: Float64Array;
  /** For `'ks'`: the value that was used, as given or chosen. */
  readonly expectedDensity?: number;
  /**
   * The same as `expectedDensity`.
   * @deprecated Use `expectedDensity`.
   */
  readonly delta?: number;
  /** 1 for a row in no kept ball. */
  readonly outside: Uint8Array;
}

const MOST_FITTED = 16_384;
const MOST_TELLING_DIMS = 10;
/** The radii, in deviations of the data, of the balls that the automatic intensities would fill with all points. */
const SPANS = Array.from({ length: 8 }, (_, step) => 2 ** (1.5 - step / 2));

const schema = {
  radii: choice(['rk', 'ks'], {
    default: 'rk',
    help: `A ball grows while Ripley's K finds it uniform, or to its greatest excess over "expectedDensity"`,
  }),
  shape: choice(['convex', 'connected'], {
    default: 'convex',
    help: 'A cluster is one ball, or a chain of balls that share points',
  }),
  k: integer({
    min: 1,
    help: `For 'convex': the number of clusters; by default that of the best silhouette`,
  }),
  maxClusters: integer({ default: 100, min: 1, help: `For 'convex': the most centres that are tried` }),
  expectedDensity: number({
    formerly: 'delta',
    above: 0,
    help: `For 'ks': a ball of radius r should hold the share expectedDensity × r^columns; by default the best of eight`,
  }),
  simulations: integer({ default: 99, min: 1, max: 9999, help: `For 'rk': uniform samples behind the test` }),
  testedShare: number({
    formerly: 'tMax',
    default: 0.5,
    min: 0.001,
    max: 1,
    help: `For 'rk': the largest tested distance, as a share of the radius`,
  }),
  steps: integer({ default: 25, min: 1, max: 1024, help: `For 'rk': the number of tested distances` }),
  minBall: integer({ default: 10, min: 2, help: `For 'rk': points in the smallest tested ball` }),
  maxBall: integer({ default: 1024, min: 2, max: 4096, help: `For 'rk': points in the largest` }),
  growth: number({
    default: 1.1,
    min: 1,
    help: `For 'rk': the factor from one size to the next; 1 tests all`,
  }),
  sampleSize: integer({ default: 4096, min: 1, help: 'More rows than this are fitted on a sample' }),
};
type Settings = Resolved<typeof schema> & { readonly seed: number };

/** Whether each place is a cluster: `k` leaves no choice, or each holds a ball's worth of copies. */
function arePiles(copies: Uint32Array, { k = 0, minBall }: Settings): boolean {
  return copies.length <= k || (copies.length < minBall && copies.every((count) => count >= minBall));
}

/** Too few places to test. The ball of a pile reaches half way to the next. */
async function pileChoice(engine: Engine, places: PointSet, copies: Uint32Array, settings: Settings) {
  const balls = new Balls(places.count);
  const piled = places.count > 1 && arePiles(copies, settings);
  if (piled) {
    const { distances } = await findNeighbors(engine, places, 1);
    balls.radii.set(distances.map((distance) => distance / 2));
    balls.counts.set(copies);
  } else if (places.count > 1) {
    engine.warn(`There are fewer distinct points than "minBall", so they are one cluster. Try radii: 'ks'.`);
  }
  const most = settings.k ?? settings.maxClusters;
  return separately(
    balls,
    indicesWhere(places.count, (place) => piled && place < most),
  );
}

async function fitBalls(
  engine: Engine,
  points: PointSet,
  settings: Settings,
): Promise<Choice & { expectedDensity?: number }> {
  const varies = (column: number): boolean =>
    points.data.some((value, at) => at % points.dims === column && value !== points.data[column]);
  const dims = indicesWhere(points.dims, varies).length;
  if (dims > MOST_TELLING_DIMS)
    engine.warn(`In ${dims} columns a ball's contents say little. Reduce them to a few with pca first.`);
  const deviation = Math.sqrt(sum(columnVariances(points)));
  const { expectedDensity } = settings;
  const spans =
    expectedDensity === undefined ? SPANS.map((span) => span * deviation) : [expectedDensity ** (-1 / dims)];
  const candidates = await engine.stage('radii', 0.7, async () =>
    settings.radii === 'rk'
      ? [await ripleyBalls(engine, points, dims, settings)]
      : excessBalls(engine, points, dims, spans),
  );
  const convex = settings.shape === 'convex';
  const choices: Choice[] = [];
  for (const balls of candidates) {
    const choose = (): Promise<Choice> | Choice =>
      convex ? convexChoice(engine, points, balls, settings, candidates.length > 1) : connectedChoice(balls);
    choices.push(await engine.stage('clusters', 0.2 / candidates.length, choose));
  }
  const best = bestChoice(choices, convex, settings.k);
  return settings.radii === 'rk'
    ? choices[best]
    : { ...choices[best], expectedDensity: expectedDensity ?? spans[best] ** -dims };
}

export const catchDigraphs = defineMethod({
  name: 'catchDigraphs',
  summary: 'Grows a ball around each point while it looks uniform, and makes clusters of the fullest balls',
  citation:
    'A. Manukyan and E. Ceyhan, "Parameter Free Clustering with Cluster Catch Digraphs", technical report, 2019',
  options: schema,
  rowFields: { ballRows: 'rows', radii: 'perPoint', outside: 'perPoint' },
  workload: (points, { sampleSize }) => [
    meetings(sampled(points, sampleSize), 3000, 40),
    hostSteps(points, 1000),
  ],
  async run({ engine, points, frame }, options): Promise<BallClustering> {
    const { minBall, maxBall, sampleSize } = options;
    if (options.k !== undefined && options.shape === 'connected')
      throw optionError('k', `cannot be given with shape 'connected', which has as many clusters as chains`);
    if (options.expectedDensity !== undefined && options.radii === 'rk')
      throw optionError('expectedDensity', `is only for radii: 'ks'`);
    if (minBall > maxBall) throw optionError('minBall', `is ${minBall}, above "maxBall", ${maxBall}`);
    const instead = 'a lower "sampleSize", or hdbscan';
    refuseAbove('catchDigraphs', Math.min(points.count, sampleSize), MOST_FITTED, instead);

    const sampled = new Random(options.seed).sample(points.count, sampleSize);
    const first = firstCopies(selectRows(points, sampled));
    const distinct = sampled.filter((_, at) => first[at] === at);
    const copies = clusterSizes(numberGroups(first));
    const rk = options.radii === 'rk';
    const untestable =
      distinct.length === 1 || (rk && distinct.length < minBall) || arePiles(copies, options);
    // Ripley's K would take copies for clumping.
    const rows = rk || untestable ? distinct : sampled;
    const fitted = selectRows(points, rows);
    const chosen: Choice & { expectedDensity?: number } = untestable
      ? await engine.stage('radii', 0.9, () => pileChoice(engine, fitted, copies, options))
      : await fitBalls(engine, fitted, options);

    const { balls, kept, clusterCount, silhouettes, expectedDensity } = chosen;
    const model: BallModel = {
      kind: 'balls',
      frame,
      clusterCount,
      centers: selectRows(fitted, kept).data,
      radii: Float32Array.from(kept, (ball) => balls.radii[ball]),
      labels: chosen.labels,
    };
    const { labels, outside } = await engine.stage('labels', 0.1, () => nearestBalls(engine, model, points));
    const radii = new Float32Array(points.count).fill(-1);
    for (const [ball, row] of rows.entries()) radii[row] = balls.radii[ball];
    return {
      labels,
      clusterCount,
      ballRows: Int32Array.from(kept, (ball) => rows[ball]),
      centers: toCallerCoordinates(frame, model.centers),
      ballRadii: model.radii.slice(),
      ballCounts: kept.map((ball) => balls.counts[ball]),
      ballLabels: model.labels.slice(),
      radii,
      silhouettes,
      ...(expectedDensity !== undefined && { expectedDensity, delta: expectedDensity }),
      outside,
      model,
    };
  },
});

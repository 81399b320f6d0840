import type { Engine } from '../../../backend/engine.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { hostSteps, meetings, sampled } from '../../../backend/workload.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, pairDistance, selectRows } from '../../../data/point-set.ts';
import { metricOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, integer, number, type Resolved } from '../../../define/options.ts';
import { descendingOrder, indicesWhere, sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { clamp, mean, range } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { countedForest } from '../../../stages/peaks/nearer.ts';
import { affordablePairs } from '../pair-budget.ts';
import { dominantSet, replicatorOptions } from './dominant-set.ts';

export interface DominantSets extends Clustering {
  /** The rows of the dominant set that each cluster grew from. */
  readonly seeds: Int32Array[];
  /** The scale of the similarity exp(−distance / sigma). */
  readonly sigma: number;
  /** Each row's mean similarity to its neighbours. */
  readonly density: Float32Array;
  /** The nearest denser row, or −1 if that is out of reach. */
  readonly parent: Int32Array;
  /** The rows that were clustered, if not all. The others follow the nearest of these. */
  readonly sample?: Int32Array;
}

const LARGEST_MULTIPLE = 64;
/** Neighbours are listed this many at a time, since all the lists together grow with n². */
const LISTED_AT_A_TIME = 2 ** 22;
/** What the dynamics of a whole run cost, in passes over all pairs. */
const USUAL_PASSES = 100;

const wholeReach = integer({
  default: 10,
  min: 1,
  help: 'A link counts only if the parent is among this many neighbours; Infinity is as printed',
});

const options = {
  maxDeviation: number({
    formerly: 'zeta',
    default: 0.1,
    above: 0,
    help: 'The largest standard deviation of the similarities; lower gives larger seeds',
  }),
  neighborPercent: number({
    formerly: 'epsilon',
    default: 3.6,
    above: 0,
    max: 100,
    help: 'The neighbours that the density is taken from, in percent of the points',
  }),
  reach: {
    ...wholeReach,
    expects: `${wholeReach.expects}, or Infinity`,
    accepts: (value: unknown) => value === Infinity || wholeReach.accepts(value),
  },
  expansion: choice(['closure', 'sweep'], {
    default: 'closure',
    help: 'A seed takes all that descend from it, or what one ordered sweep finds, as printed',
  }),
  ...replicatorOptions,
  sampleSize: integer({
    default: 8192,
    min: 1,
    help: 'More points are clustered through a sample this large',
  }),
  metric: metricOption,
};

/** The least multiple of the mean distance at which the similarities deviate by at most `maxDeviation`. */
async function similarityScale(engine: Engine, points: PointSet, maxDeviation: number): Promise<number> {
  const meanOverPairs = async (kernel: 'distance' | 'exponential', radius: number): Promise<number> =>
    mean(await kernelSum(engine, points, { kernel, radius, wide: true })) / (points.count - 1);
  // As a unit, this keeps the sums of distances within 32-bit floats.
  const span = range(Float64Array.from(sequence(points.count), (row) => pairDistance(points, 0, row)))[1];
  if (span === 0) return 1;
  const meanDistance = span * (await meanOverPairs('distance', span));
  const means = new Map<number, number>();
  const meanSimilarity = async (multiple: number): Promise<number> => {
    const value = means.get(multiple) ?? (await meanOverPairs('exponential', multiple * meanDistance));
    means.set(multiple, value);
    return value;
  };
  for (let multiple = 1; multiple < LARGEST_MULTIPLE; multiple++) {
    // The square of a similarity is the similarity at half the scale.
    const variance = (await meanSimilarity(multiple / 2)) - (await meanSimilarity(multiple)) ** 2;
    if (variance <= maxDeviation ** 2) return multiple * meanDistance;
  }
  return LARGEST_MULTIPLE * meanDistance;
}

/** Each point's mean similarity to its nearest `percent` of the points. */
async function neighborSimilarity(
  engine: Engine,
  points: PointSet,
  sigma: number,
  percent: number,
): Promise<Float64Array> {
  const density = new Float64Array(points.count);
  if (points.count === 1) return density;
  const others = clamp(Math.round((percent * points.count) / 100), 1, points.count - 1);
  const batchSize = Math.ceil(LISTED_AT_A_TIME / others);
  const rows = sequence(points.count);
  for (let first = 0; first < points.count; first += batchSize) {
    const batch = selectRows(points, rows.subarray(first, first + batchSize));
    const { count, distances } = await findNeighbors(engine, points, others + 1, batch);
    for (let i = 0; i < batch.count; i++) {
      // Each list starts with the point itself.
      for (let j = 1; j < count; j++)
        density[first + i] += Math.exp(-distances[i * count + j] / sigma) / others;
    }
  }
  return density;
}

async function bySimilarity(
  engine: Engine,
  points: PointSet,
  { rows, seed, sigma }: { rows: Uint32Array; seed: Uint32Array; sigma: number },
): Promise<Uint32Array> {
  const request = { kernel: 'exponential', radius: sigma, queries: selectRows(points, rows) } as const;
  return descendingOrder(await kernelSum(engine, selectRows(points, seed), request)).map((i) => rows[i]);
}

/** Takes off one cluster after another: a dominant set of what is left, and what descends from it. */
async function peel(
  engine: Engine,
  points: PointSet,
  { order, parent, sigma }: { order: Uint32Array; parent: Int32Array; sigma: number },
  settings: Resolved<typeof options>,
): Promise<{ labels: Int32Array; seeds: Uint32Array[] }> {
  const labels = new Int32Array(points.count).fill(-1);
  const isLeft = (row: number): boolean => labels[row] < 0;
  const seeds: Uint32Array[] = [];
  for (let densestFirst = order; densestFirst.length > 0; densestFirst = densestFirst.filter(isLeft)) {
    const rows = indicesWhere(points.count, isLeft);
    await engine.tick(1 - (rows.length / points.count) ** 3);
    const seed = await dominantSet(engine, points, { rows, favorite: densestFirst[0], sigma }, settings);
    const label = seeds.push(seed) - 1;
    for (const row of seed) labels[row] = label;
    // A parent is denser than its children, so one sweep by density reaches all descendants.
    const sweep =
      settings.expansion === 'closure'
        ? densestFirst
        : await bySimilarity(engine, points, { rows, seed, sigma });
    for (const row of sweep) if (parent[row] >= 0 && labels[parent[row]] === label) labels[row] = label;
  }
  return { labels, seeds };
}

/** For each point, the place in `sample` of itself, or else of the nearest sampled point. */
async function standIns(
  engine: Engine,
  points: PointSet,
  sample: Uint32Array,
  sampled: PointSet,
): Promise<Int32Array> {
  if (sample.length === points.count) return Int32Array.from(sample);
  const { indices } = await findNeighbors(engine, sampled, 1, points);
  sample.forEach((row, at) => {
    indices[row] = at;
  });
  return indices;
}

export const dominantSets = defineMethod({
  name: 'dominantSets',
  summary: 'Peels off tight groups one at a time and grows each down the density links; needs no k',
  citation:
    'J. Hou, H. Yuan and M. Pelillo, "Towards Parameter-Free Clustering for Real-World Data", Pattern Recognition 134, 109062, 2023',
  options,
  rowFields: { density: 'perPoint', parent: 'rowsPerPoint', sample: 'rows' },
  workload: (points, { sampleSize }) => [
    meetings(sampled(points, sampleSize), 8000, 80),
    hostSteps(points, 2000),
  ],
  async run({ engine, points, frame, kept }, settings): Promise<DominantSets> {
    const sample = new Random(settings.seed).sample(points.count, settings.sampleSize);
    const limit = Math.sqrt(affordablePairs(points.dims, USUAL_PASSES));
    refuseAbove('dominantSets', sample.length, limit, 'a lower "sampleSize", or densityPeaks');
    const sampled = selectRows(points, sample);

    const sigma = await engine.stage(
      'scale',
      0.08,
      () => similarityScale(engine, sampled, settings.maxDeviation),
      10,
    );
    const density = await engine.stage('density', 0.04, () =>
      neighborSimilarity(engine, sampled, sigma, settings.neighborPercent),
    );
    const { order, parent, nearer } = await countedForest(engine, sampled, density, 0.02);
    const links = parent.map((denser, row) => (nearer[row] < settings.reach ? denser : -1));
    // The number of passes is not known, so `peel` reports the progress itself.
    const { labels, seeds } = await engine.stage(
      'seeds',
      0.8,
      () => peel(engine, sampled, { order, parent: links, sigma }, settings),
      Infinity,
    );

    const standIn = await engine.stage('labels', 0.05, () => standIns(engine, points, sample, sampled));
    const followed = standIn.map((at, row) => (sample[at] === row ? links[at] : at));
    return {
      labels: standIn.map((at) => labels[at]),
      clusterCount: seeds.length,
      seeds: seeds.map((seed) => Int32Array.from(seed, (at) => kept[sample[at]])),
      sigma,
      density: Float32Array.from(standIn, (at) => density[at]),
      parent: followed.map((at) => (at < 0 ? -1 : sample[at])),
      sample: sample.length < points.count ? Int32Array.from(sample) : undefined,
      model: exemplarModel(frame, sampled, labels, seeds.length),
    };
  },
});

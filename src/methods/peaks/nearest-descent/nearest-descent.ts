import type { Engine } from '../../../backend/engine.ts';
import { distanceQuantile } from '../../../backend/passes/distance-quantile.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import { prefersTree } from '../../../backend/tree/layout.ts';
import { hostSteps, meetings, walks } from '../../../backend/workload.ts';
import { firstCopies } from '../../../data/copies.ts';
import { optionError } from '../../../data/errors.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { kOption, metricOption } from '../../../define/common-options.ts';
import { defineMethod } from '../../../define/method.ts';
import { choice, integer, number } from '../../../define/options.ts';
import { publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { Random } from '../../../math/random.ts';
import { clamp } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { asCenters, chooseCenters, decisionGraph, labelFromCenters } from '../../../stages/peaks/centers.ts';
import { summedDensity } from '../../../stages/peaks/density.ts';
import { countedForest } from '../../../stages/peaks/nearer.ts';
import { PEAK_FIELDS, type Peaks } from '../density-peaks/density-peaks.ts';
import { affordablePairs } from '../pair-budget.ts';
import { cutOption, estimateK, manualCut, mergesByWeight } from './edge-cuts.ts';

export interface Descent extends Peaks {
  /** The bandwidth of the density, as given or found. */
  readonly bandwidth: number;
  /**
   * The same as `bandwidth`.
   * @deprecated Use `bandwidth`.
   */
  readonly sigma: number;
  /** The points nearer to each row than its parent, itself included; 0 for the densest row and for a copy. */
  readonly kappa: Float64Array;
  /** For each row, density × delta. */
  readonly product: Float64Array;
  /** The clusters for every k, with the edges' weights as heights. */
  readonly tree: Tree;
}

const USUAL_QUANTILE = 0.01;
/** The bandwidth comes from the pairs of at most this many points. */
const BANDWIDTH_SAMPLE = 2 ** 14;
/** Among more pairs than this, two consecutive distances are too alike to be worth a second pass. */
const INTERPOLATED_PAIRS = 1e6;
const EXACT_DENSITY_UP_TO = 100_000;
const USUAL_SAMPLE_SIZE = 8192;

/** The quantile of the distances, interpolated as the authors do; 1 if all points coincide. */
async function bandwidthAt(
  engine: Engine,
  points: PointSet,
  quantile: number,
  seed: number,
): Promise<number> {
  const sample =
    points.count > BANDWIDTH_SAMPLE
      ? selectRows(points, new Random(seed, 1).sample(points.count, BANDWIDTH_SAMPLE))
      : points;
  const pairs = (sample.count * (sample.count - 1)) / 2;
  if (pairs === 0 || pairs > INTERPOLATED_PAIRS)
    return (await distanceQuantile(engine, sample, quantile, seed)) || 1;
  const position = clamp(quantile * pairs + 0.5, 1, pairs);
  const below = await distanceQuantile(engine, sample, Math.floor(position) / pairs, seed);
  const above = await distanceQuantile(engine, sample, Math.ceil(position) / pairs, seed);
  return below + (position % 1) * (above - below) || 1;
}

/** Each point's sum of exp(−distance / bandwidth) over the others, estimated from those in `sample`. */
async function kernelSums(
  engine: Engine,
  points: PointSet,
  radius: number,
  sample: Uint32Array,
): Promise<Float32Array> {
  const kernel = 'exponential';
  if (sample.length === points.count) return summedDensity(engine, points, kernel, radius);
  const references = selectRows(points, sample);
  const sums = await kernelSum(engine, references, { kernel, radius, queries: points });
  // There the sampled points met themselves, and taking 1 off again would wipe out a small sum.
  const own = await kernelSum(engine, references, { kernel, radius });
  sample.forEach((row, at) => {
    sums[row] = own[at];
  });
  const first = firstCopies(points);
  return sums.map((_, row) => (sums[first[row]] * points.count) / sample.length);
}

function checkSize({ count, dims }: PointSet, sampleSize: number): void {
  const pairs = affordablePairs(dims, 2);
  const searchesAll = !prefersTree(count, dims);
  const limit = Math.max(Math.sqrt(pairs), searchesAll ? 0 : pairs / sampleSize);
  refuseAbove(
    'nearestDescent',
    count,
    limit,
    searchesAll ? 'kMeans' : 'a lower "sampleSize", or densityPeaks',
  );
}

export const nearestDescent = defineMethod({
  name: 'nearestDescent',
  summary: 'Links each point to its nearest denser point, and cuts the heaviest edges of that tree',
  citation: 'T. Qiu and Y. Li, "Nearest Descent, In-Tree, and Clustering", Mathematics 10 (5), 764, 2022',
  options: {
    k: kOption,
    cut: cutOption,
    weight: choice(['kappa', 'product', 'length'], {
      default: 'kappa',
      help: 'What an edge weighs: the points nearer than its end, its length times the density, or its length',
    }),
    quantile: number({
      formerly: 'theta',
      above: 0,
      below: 1,
      help: 'The share of all pairs that lie within bandwidth; 0.01 by default. Keep it well under 1 / k',
    }),
    bandwidth: number({
      formerly: 'sigma',
      above: 0,
      below: Infinity,
      help: 'The bandwidth; from "quantile" if not given',
    }),
    sampleSize: integer({
      min: 2,
      help: 'Points that the density is summed over; by default all up to 100,000, and 8192 of more',
    }),
    metric: metricOption,
  },
  rowFields: { ...PEAK_FIELDS, kappa: 'perPoint', product: 'perPoint' },
  workload: (
    points,
    { sampleSize = points.count > EXACT_DENSITY_UP_TO ? USUAL_SAMPLE_SIZE : points.count },
  ) => [meetings(points, sampleSize), walks(points, 1, 4), hostSteps(points, 1500)],
  async run(input, options): Promise<Descent> {
    const { engine, points, frame, kept } = input;
    const { k, cut, quantile, seed } = options;
    const { sampleSize = points.count > EXACT_DENSITY_UP_TO ? USUAL_SAMPLE_SIZE : points.count } = options;
    if (cut && k !== undefined) throw optionError('cut', 'cannot be given with "k"');
    if (quantile && options.bandwidth) throw optionError('quantile', 'cannot be given with "bandwidth"');
    const chosenByHand = cut && manualCut(cut, kept);
    checkSize(points, sampleSize);

    const bandwidth =
      options.bandwidth ??
      (await engine.stage(
        'bandwidth',
        0.1,
        () => bandwidthAt(engine, points, quantile ?? USUAL_QUANTILE, seed),
        2,
      ));
    const sample = new Random(seed).sample(points.count, sampleSize);
    const sums = await engine.stage('density', 0.55, () => kernelSums(engine, points, bandwidth, sample));
    // Ranked before each point's own 1 is added, which would round the small sums away.
    const forest = await countedForest(engine, points, sums, 0.3);
    const density = sums.map((sum) => 1 + sum);

    const { parent, delta, score: product } = decisionGraph(density, forest);
    const kappa = product.map((_, row) => (parent[row] >= 0 && delta[row] > 0 ? 1 + forest.nearer[row] : 0));
    const score = Float64Array.from({ kappa, product, length: delta }[options.weight]);
    const graph = { density, parent, delta, score };
    const centers = chosenByHand
      ? asCenters(graph, chosenByHand(graph))
      : chooseCenters(graph, { k: k ?? estimateK(kappa) });
    const labels = await engine.stage('labels', 0.05, () => labelFromCenters(engine, parent, centers));
    const clusterCount = centers.length;
    const model = exemplarModel(frame, points, labels, clusterCount);
    const tree = publicTree(input, mergesByWeight(graph));
    return {
      labels,
      clusterCount,
      centers,
      bandwidth,
      sigma: bandwidth,
      ...graph,
      kappa,
      product,
      tree,
      model,
    };
  },
});

import type { Engine } from '../../backend/engine.ts';
import { distanceQuantile } from '../../backend/passes/distance-quantile.ts';
import { kernelSum } from '../../backend/passes/kernel-sum.ts';
import { densities, hostSteps, walks } from '../../backend/workload.ts';
import { optionError } from '../../data/errors.ts';
import { refuseAbove } from '../../data/limits.ts';
import type { PointSet } from '../../data/point-set.ts';
import { isNumberList } from '../../data/rows.ts';
import { metricOption, scaleOption } from '../../define/common-options.ts';
import { defineMethod } from '../../define/method.ts';
import { custom, number } from '../../define/options.ts';
import { indicesWhere } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import { mean, range } from '../../math/statistics.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import {
  asCenters,
  centerOptions,
  chooseCenters,
  type DecisionGraph,
  decisionGraph,
  labelFromCenters,
} from '../../stages/peaks/centers.ts';
import { cutoffRadius, radiusOptions, summedDensity } from '../../stages/peaks/density.ts';
import { peakForest } from '../../stages/peaks/peak-forest.ts';
import { centerRule, PEAK_FIELDS, type Peaks } from './density-peaks/density-peaks.ts';
import { affordablePairs } from './pair-budget.ts';

export interface NoisyPeaks extends Peaks {
  /** The noise protects no one, whatever its scale. */
  readonly privacy: 'none';
}

const NO_PRIVACY =
  'noisyPeaks gives no privacy, whatever "noiseScale" is. For a guarantee, use privatePeaks.';
const USUAL_BAND = [0.01, 0.04];
/** Where the bisection gives up: the paper's figure, which shrinks with data that spans less than 1. */
const NARROWEST_BRACKET = 1e-4;
const BISECTION_PASSES = 6;

function isBand(value: unknown): value is ArrayLike<number> {
  return isNumberList(value) && value.length === 2 && value[0] > 0 && value[0] <= value[1] && value[1] <= 1;
}

/** Bisects for a radius whose share of the pairs lies in the band; 1 if all points coincide. */
async function radiusInBand(
  engine: Engine,
  points: PointSet,
  band: ArrayLike<number>,
  seed: number,
): Promise<number> {
  let [low, high] = [0, await distanceQuantile(engine, points, 1, seed)];
  if (high === 0) return 1;
  const narrowest = NARROWEST_BRACKET * Math.min(1, high);
  for (;;) {
    const radius = (low + high) / 2;
    const share = mean(await kernelSum(engine, points, { kernel: 'closer', radius })) / (points.count - 1);
    // Distances are 32-bit floats, so a bracket between large ones closes before it is that narrow.
    const closed = high - low < Math.max(narrowest, high * 2 ** -23);
    if (closed || (share >= band[0] && share <= band[1])) return radius;
    if (share < band[0]) low = radius;
    else high = radius;
  }
}

function laplace(random: Random): number {
  return Math.log(random.uniform() / random.uniform());
}

/** The points whose density and delta are both above the middle of their range. */
function aboveMidrange({ density, delta }: DecisionGraph): Uint32Array {
  const [minDensity, minDelta] = [mean(range(density)), mean(range(delta))];
  return indicesWhere(density.length, (row) => density[row] > minDensity && delta[row] > minDelta);
}

export const noisyPeaks = defineMethod({
  name: 'noisyPeaks',
  summary: 'Density peaks with Laplace noise on the densities: a test of stability, which gives no privacy',
  citation:
    'H. Chen, K. Mei, Y. Zhou, N. Wang, M. Tang and G. Cai, "A Density Peaking Clustering Algorithm for Differential Privacy Preservation", IEEE Access 11, 2023',
  options: {
    ...centerOptions,
    noiseScale: number({
      default: 1,
      min: 0,
      max: 1e12,
      help: 'The scale of the Laplace noise; 0 adds none',
    }),
    band: custom({
      help: 'The least and greatest share of all pairs within the radius; [0.01, 0.04] by default',
      expects: 'two shares, above 0 and at most 1, the lower first',
      accepts: isBand,
    }),
    quantile: { ...radiusOptions.quantile, help: 'Instead of band: the exact share' },
    radius: { ...radiusOptions.radius, help: 'Instead of band: the cut-off distance, in the scaled units' },
    metric: { ...metricOption, default: 'chebyshev' as const },
    scale: { ...scaleOption, default: 'zscore' as const },
  },
  rowFields: PEAK_FIELDS,
  workload: (points) => [densities(points), walks(points, 1, 6), hostSteps(points, 1000)],
  async run(input, options): Promise<NoisyPeaks> {
    const { engine, points, frame } = input;
    const { band, noiseScale, seed } = options;
    const rule = centerRule(input, options);
    const direct = options.radius ?? options.quantile;
    if (band && direct) throw optionError('band', 'cannot be given with "quantile" or "radius"');
    const limit = Math.sqrt(affordablePairs(points.dims, 2));
    refuseAbove('noisyPeaks', points.count, limit, `densityPeaks with density: 'knn'`);
    engine.warn(NO_PRIVACY);

    const findRadius = (): Promise<number> =>
      direct ? cutoffRadius(engine, points, options) : radiusInBand(engine, points, band ?? USUAL_BAND, seed);
    const radius = await engine.stage('radius', 0.4, findRadius, BISECTION_PASSES);
    const exact = await engine.stage('density', 0.4, () => summedDensity(engine, points, 'gaussian', radius));
    const random = new Random(seed, 1);
    const density = exact.map((value) => value + noiseScale * laplace(random));
    const forest = await engine.stage('parents', 0.15, () =>
      peakForest(engine, points, density, { rootDelta: 'largestOther' }),
    );

    const clipped = density.map((value) => Math.max(value, 0));
    const graph = { ...decisionGraph(clipped, forest), density };
    const centers =
      rule.k || rule.centers ? chooseCenters(graph, rule) : asCenters(graph, aboveMidrange(graph));
    const labels = await engine.stage('labels', 0.05, () => labelFromCenters(engine, graph.parent, centers));
    const clusterCount = centers.length;
    const model = exemplarModel(frame, points, labels, clusterCount);
    return { labels, clusterCount, centers, radius, ...graph, privacy: 'none', model };
  },
});

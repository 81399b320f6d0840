import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { MAX_TREE_DIMS } from '../../../backend/tree/layout.ts';
import { densities, hostSteps, meetings } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, pairDistance, pointSet, sampleRows } from '../../../data/point-set.ts';
import type { Input, WithCommon } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, flag, integer, number, type Resolved } from '../../../define/options.ts';
import { meansByLabel } from '../../../math/cluster-statistics.ts';
import { bitsToFloat, floatToBits } from '../../../math/float.ts';
import { clusterSizes } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { median } from '../../../math/statistics.ts';
import { exemplarModel, labelByExemplars } from '../../../models/exemplars.ts';
import { fitKMeans, type KMeansFit } from '../../../stages/k-means/fit.ts';
import {
  centerOptions,
  checkCenterRule,
  chooseCenters,
  type DecisionGraph,
  decisionGraph,
  labelFromCenters,
  labelFromCentersOnHost,
} from '../../../stages/peaks/centers.ts';
import { cutoffRadius, radiusOptions } from '../../../stages/peaks/density.ts';
import { centerRule, findPeaks, PEAK_FIELDS, type Peaks } from '../density-peaks/density-peaks.ts';
import { affordablePairs } from '../pair-budget.ts';
import { forestByCells } from './cell-searches.ts';
import { exemplarGraph } from './exemplar-graph.ts';

export interface ExactPeaks extends Peaks {
  /** The variant that ran, which says what other fields there are. */
  readonly variant: 'exact';
  /** Where cells did the pruning: how many distances between points were measured. */
  readonly distanceCount?: number;
}

export interface ExemplarPeaks extends Clustering {
  /** The variant that ran, which says what other fields there are. */
  readonly variant: 'exemplar';
  /** The cut-off distance. */
  readonly radius: number;
  /** The cells' centres and their decision graph. `parent` and `centers` number exemplars, not rows. */
  readonly exemplars: DecisionGraph & {
    /** The place of each exemplar. */
    readonly coordinates: number[][];
    /** The cluster of each exemplar. */
    readonly labels: Int32Array;
    /** The exemplar at the centre of each cluster. */
    readonly centers: Int32Array;
  };
}

/** Tables of each two cells must stay small. */
const MOST_CELLS = 2 ** 14;
const RADIUS_SAMPLE = 2000;

const schema = {
  variant: choice(['exact', 'exemplar'], {
    default: 'exact',
    help: 'Density peaks of all points (+A), or of the centres of the cells alone (+DE)',
  }),
  ...centerOptions,
  radius: radiusOptions.radius,
  quantile: {
    ...radiusOptions.quantile,
    help: 'The share of all pairs within the radius; by default the lesser of 2 % and 0.3 / k',
  },
  radiusDivisor: number({
    formerly: 'dcDivisor',
    above: 0,
    help: `Sets the radius to the points' mean distance from their mean, over this`,
  }),
  cells: integer({ min: 1, max: MOST_CELLS, help: 'Number of k-means cells; by default about √n' }),
  passes: integer({ default: 4, min: 1, help: 'Assignment passes of k-means' }),
  noise: flag(`For 'exemplar': a point two radii or more from its exemplar gets −1`, true),
};
type Options = Resolved<WithCommon<typeof schema>>;

function meanDistanceFromMean(points: PointSet): number {
  const whole = { labels: new Int32Array(points.count), clusterCount: 1 };
  const middle = pointSet(Float32Array.from(meansByLabel(points, whole)), points.dims);
  let total = 0;
  for (let row = 0; row < points.count; row++) total += pairDistance(points, row, 0, middle);
  return total / points.count;
}

async function chooseRadius({ engine, points }: Input, options: Options): Promise<number> {
  const { variant, k = 1, radius, quantile, radiusDivisor, seed } = options;
  if (radiusDivisor !== undefined) {
    if ((radius ?? quantile) !== undefined)
      throw optionError('radiusDivisor', 'cannot be given with "radius" or "quantile"');
    return meanDistanceFromMean(points) / radiusDivisor || 1;
  }
  // A given quantile then means just what it does in densityPeaks.
  if (radius !== undefined || (quantile !== undefined && variant === 'exact'))
    return cutoffRadius(engine, points, options);
  const sample = sampleRows(points, RADIUS_SAMPLE, new Random(seed));
  return cutoffRadius(engine, sample, { quantile: quantile ?? Math.min(0.02, 0.3 / k), seed });
}

function cellCount({ count }: PointSet, { variant, cells, k = 1 }: Options): number {
  const least = variant === 'exemplar' ? Math.max(k, Math.min(4 * k, count >> 1)) : 1;
  return Math.min(count, MOST_CELLS, cells ?? Math.max(least, Math.floor(Math.sqrt(count))));
}

function cutIntoCells({ engine, points }: Input, options: Options): Promise<KMeansFit> {
  return engine.stage('cells', 0.1, () =>
    fitKMeans(engine, points, {
      k: cellCount(points, options),
      seeding: 'random',
      empty: 'stay',
      maxIterations: options.passes - 1,
      tolerance: 0,
      random: new Random(options.seed),
    }),
  );
}

async function exactPeaks(input: Input, options: Options, radius: number): Promise<ExactPeaks> {
  const { engine, points, frame } = input;
  if (points.dims <= MAX_TREE_DIMS) {
    // The boxes of the engine's tree prune here, and better than cells do.
    const peaks = await findPeaks(input, { ...options, density: 'cutoff', radius, quantile: undefined });
    return { ...peaks, variant: 'exact' };
  }
  const rule = centerRule(input, options);
  const cells = await cutIntoCells(input, options);
  const { density, forest, distanceCount } = await forestByCells(engine, points, cells, radius);
  const graph = decisionGraph(density, forest);
  const centers = chooseCenters(graph, rule);
  const labels = await engine.stage('labels', 0.05, () => labelFromCenters(engine, graph.parent, centers));
  const clusterCount = centers.length;
  const model = exemplarModel(frame, points, labels, clusterCount);
  return { labels, clusterCount, centers, radius, ...graph, model, variant: 'exact', distanceCount };
}

/** The median distance from an exemplar to the next. With a smaller radius, hardly any would link. */
async function spacingOf({ engine }: Input, exemplars: PointSet): Promise<number> {
  if (exemplars.count < 2) return 0;
  return median((await findNeighbors(engine, exemplars, 1)).distances);
}

async function exemplarPeaks(input: Input, options: Options, chosen: number): Promise<ExemplarPeaks> {
  const { engine, points, frame } = input;
  const exemplars = (await cutIntoCells(input, options)).centers;
  checkCenterRule(options, (row) => row >= 0 && row < exemplars.count);
  const byDefault = (options.radius ?? options.quantile ?? options.radiusDivisor) === undefined;
  const radius = byDefault ? Math.max(chosen, await spacingOf(input, exemplars)) : chosen;
  const graph = await engine.stage('density', 0.6, () => exemplarGraph(engine, points, exemplars, radius), 4);
  const peaks = chooseCenters(graph, options);
  const peakOf = labelFromCentersOnHost(graph.parent, peaks);
  // The last float below two radii, since a model's reach is inclusive.
  const reach = options.noise ? bitsToFloat(Math.max(0, floatToBits(2 * radius) - 1)) : undefined;
  const found = await engine.stage('labels', 0.2, () =>
    labelByExemplars(engine, exemplarModel(frame, exemplars, peakOf, peaks.length, reach), points),
  );

  // A small radius can leave a peak with nothing but noise.
  const sizes = clusterSizes({ labels: found, clusterCount: peaks.length });
  const held = indicesWhere(peaks.length, (peak) => sizes[peak] > 0);
  const labelOf = peaks.map((_, peak) => held.indexOf(peak));
  const labels = peakOf.map((peak) => labelOf[peak]);
  const coordinates = toCallerCoordinates(frame, exemplars.data);
  return {
    labels: found.map((peak) => labelOf[peak] ?? -1),
    clusterCount: held.length,
    variant: 'exemplar',
    radius,
    exemplars: { coordinates, labels, centers: Int32Array.from(held, (peak) => peaks[peak]), ...graph },
    model: exemplarModel(frame, exemplars, labels, held.length, reach),
  };
}

function checkSize(points: PointSet, options: Options): void {
  const { count, dims } = points;
  const byCells = affordablePairs(dims, options.passes) / cellCount(points, options);
  if (options.variant === 'exemplar') refuseAbove('cellPeaks', count, byCells, 'fewer "cells", or kMeans');
  // A radius that holds a fixed share of the pairs leaves a quadratic remainder, at best about a fiftieth.
  else refuseAbove('cellPeaks', count, Math.sqrt(50 * affordablePairs(dims, 2)), `variant: 'exemplar'`);
}

export const cellPeaks = defineMethod({
  name: 'cellPeaks',
  summary: 'Density peaks sped up by k-means cells: exactly, or among the centres of the cells alone',
  citation:
    'L. Bai, X. Cheng, J. Liang, H. Shen and Y. Guo, "Fast density clustering strategies based on the k-means algorithm", Pattern Recognition 71, 2017',
  options: schema,
  rowFields: PEAK_FIELDS,
  workload: (points, { variant }) => [
    variant === 'exact' ? densities(points) : meetings(points, points.count ** 0.5, 4),
    hostSteps(points, 500),
  ],
  async run(input, options): Promise<ExactPeaks | ExemplarPeaks> {
    checkSize(input.points, options);
    const radius = await input.engine.stage('radius', 0.05, () => chooseRadius(input, options), 2);
    return (options.variant === 'exact' ? exactPeaks : exemplarPeaks)(input, options, radius);
  },
});

import { readColumn } from '../../../backend/columns/read.ts';
import type { Engine } from '../../../backend/engine.ts';
import { findMutual } from '../../../backend/passes/compare-lists.ts';
import { kernelSum } from '../../../backend/passes/kernel-sum.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { hostSteps, lists, walks } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { SCALES } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, sampleRows, selectRows } from '../../../data/point-set.ts';
import { neighborCount } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, integer, number } from '../../../define/options.ts';
import { indicesWhere } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { clamp, mean, sum } from '../../../math/statistics.ts';
import type { NeighborVoteModel } from '../../../models/neighbor-votes.ts';
import { approximateSpanningTree } from '../../../stages/approximate/spanning-tree.ts';
import { approximateOption, approximates, neighborLists } from '../../../stages/graph/neighbor-lists.ts';
import { centerOptions, chooseCenters, decisionGraph } from '../../../stages/peaks/centers.ts';
import { meanDistances, summedDensity } from '../../../stages/peaks/density.ts';
import { peakForest } from '../../../stages/peaks/peak-forest.ts';
import { minimumSpanningTree } from '../../../stages/trees/spanning-tree.ts';
import { centerRule, PEAK_FIELDS } from '../density-peaks/density-peaks.ts';
import { affordablePairs } from '../pair-budget.ts';
import { spreadLabels } from './spread-labels.ts';

/** An outlier has 0 in `density`, `delta`, `score`, `core` and `step`. */
export interface GraphPeaks extends Clustering {
  /** The row of each cluster's centre. */
  readonly centers: Int32Array;
  /** For each row: its mutual neighbours, plus a fraction that favours points central in the whole set. */
  readonly density: Float32Array;
  /** For each row, the distance to the nearest denser point. */
  readonly delta: Float32Array;
  /** For each row, density × delta. */
  readonly score: Float64Array;
  /** The mean distance to the neighbours, before any point was removed. */
  readonly outlierScore: Float64Array;
  /** 1 where all neighbours, or all but one, are mutual. */
  readonly core: Uint8Array;
  /** What labelled the point: 1 a centre, 2 the core vote, 3 the general vote, 4 the spanning forest. */
  readonly step: Uint8Array;
  /** The number of neighbours that was used. */
  readonly neighbors: number;
}

/** With `approximate`, the sum over all points is estimated from this many. It only breaks ties. */
const SUMMED_SAMPLE = 512;

/** The mean of the scores and `sigmas` standard deviations; none if the filter is off. */
function outlierThreshold(scores: Float64Array, sigmas: number): number | undefined {
  if (sigmas === Infinity || scores.length < 2) return undefined;
  const middle = mean(scores);
  const deviation = Math.sqrt(sum(scores.map((score) => (score - middle) ** 2)) / (scores.length - 1));
  // Scores that differ only by rounding, as on a lattice, mark no outlier.
  return middle + Math.max(sigmas * deviation, 2 ** -16 * middle);
}

async function sampledSums(engine: Engine, points: PointSet, radius: number, random: Random) {
  const sample = sampleRows(points, SUMMED_SAMPLE, random);
  const sums = await kernelSum(engine, sample, { kernel: 'reciprocal', radius, queries: points });
  // Less the point's own term, which the sample holds in proportion.
  return sums.map((total) => (total * points.count) / sample.count - 1);
}

/** The count of mutual neighbours, and a fraction that favours the points central in the whole set. */
async function mutualDensity(engine: Engine, points: PointSet, neighbors: Neighbors, sampler?: Random) {
  const { count, distances } = neighbors;
  const mutual = await engine.tidy(async (scope) => {
    const { count, indices } = neighbors;
    const lists = count > 0 ? scope.upload(indices, count) : scope.reserve(Int32Array, points.count, 0);
    return readColumn(scope, (await findMutual(scope, lists)).counts);
  });
  const far = await engine.stage('sums', 0.9, () =>
    sampler
      ? sampledSums(engine, points, 1 / count, sampler)
      : summedDensity(engine, points, 'reciprocal', 1 / count),
  );
  const density = Float64Array.from(far, (total, row) => {
    let closeness = total;
    for (let at = row * count; at < (row + 1) * count; at++)
      closeness += 0.5 * Math.exp(-(distances[at] ** 2)) - 1 / (count * distances[at] + 1);
    return mutual[row] + closeness / points.count;
  });
  return { density, core: Uint8Array.from(mutual, (shared) => Number(shared >= count - 1)) };
}

/** Puts the values of the given rows into `all`. */
function scatter<All extends { [row: number]: number }>(
  values: ArrayLike<number>,
  rows: Uint32Array,
  all: All,
): All {
  for (let at = 0; at < rows.length; at++) all[rows[at]] = values[at];
  return all;
}

export const kDpc = defineMethod({
  name: 'kDpc',
  summary: 'Density peaks by mutual neighbours, with outliers removed and labels spread along the graph',
  citation: 'W. Yi, W. Zhang, H. Hu and S. Chen, "Research on Clustering Algorithm Based on K-DPC", 2025',
  options: {
    ...centerOptions,
    neighbors: integer({ min: 1, help: 'Neighbours of a point; by default 1 % of the points, from 7 to 32' }),
    noiseSigmas: {
      ...number({
        default: 8,
        min: 0,
        help: 'Standard deviations above the mean at which a point is an outlier; Infinity keeps all',
      }),
      accepts: (value: unknown) => typeof value === 'number' && value >= 0,
    },
    approximate: approximateOption,
    scale: choice(SCALES, {
      default: 'minmax',
      help: 'Rescales each column first; the weights assume 0 to 1',
    }),
  },
  rowFields: { ...PEAK_FIELDS, outlierScore: 'perPoint', core: 'perPoint', step: 'perPoint' },
  workload: (points, { neighbors = 64, approximate }) => [
    lists(points, { neighbors, approximate }),
    walks(points, 1, 4),
    hostSteps(points, 10_000),
  ],
  async run(input, options): Promise<GraphPeaks> {
    const { engine, points: all, frame } = input;
    const { count, dims } = all;
    const usual = clamp(Math.round(count / 100), 7, 32);
    const isApproximate = approximates(all, options.neighbors ?? usual, options);
    if (!isApproximate)
      refuseAbove('kDpc', count, Math.sqrt(affordablePairs(dims, 1)), `cellPeaks with variant: 'exemplar'`);
    const listNeighbors = (points: PointSet): Promise<Neighbors> =>
      engine.stage('neighbors', 0.1, () =>
        neighborLists(engine, points, neighborCount(engine, points, options.neighbors, usual), options),
      );

    const unfiltered = await listNeighbors(all);
    const outlierScore = meanDistances(unfiltered, count);
    const reach = outlierThreshold(outlierScore, options.noiseSigmas);
    const inliers = indicesWhere(count, (row) => outlierScore[row] <= (reach ?? Infinity));
    if ((options.k ?? 0) > inliers.length)
      throw optionError('k', `is ${options.k}, but only ${inliers.length} points pass "noiseSigmas"`);
    const rule = centerRule({ ...input, kept: inliers.map((row) => input.kept[row]) }, options);
    const points = inliers.length < count ? selectRows(all, inliers) : all;
    const neighbors = points === all ? unfiltered : await listNeighbors(points);

    const { density, core } = await engine.stage('density', 0.6, () =>
      mutualDensity(engine, points, neighbors, isApproximate ? new Random(options.seed, 1) : undefined),
    );
    const forest = await engine.stage('parents', 0.1, () =>
      peakForest(engine, points, density, { neighbors }),
    );
    const graph = decisionGraph(Float32Array.from(density), forest);
    const centers = chooseCenters(graph, rule);
    const { labels, clusterCount, step } = await engine.stage('labels', 0.1, () =>
      spreadLabels(engine, points, neighbors, centers, core, (components) =>
        isApproximate
          ? approximateSpanningTree(engine, points, { components, neighbors })
          : minimumSpanningTree(engine, points, { components }),
      ),
    );
    const model: NeighborVoteModel = {
      kind: 'neighborVotes',
      frame,
      clusterCount,
      voters: points.data,
      labels,
      neighbors: Math.max(1, neighbors.count),
      reach,
    };
    return {
      labels: scatter(labels, inliers, new Int32Array(count).fill(-1)),
      clusterCount,
      centers: centers.map((center) => inliers[center]),
      density: scatter(graph.density, inliers, new Float32Array(count)),
      delta: scatter(graph.delta, inliers, new Float32Array(count)),
      score: scatter(graph.score, inliers, new Float64Array(count)),
      outlierScore,
      core: scatter(core, inliers, new Uint8Array(count)),
      step: scatter(step, inliers, new Uint8Array(count)),
      neighbors: neighbors.count,
      model,
    };
  },
});

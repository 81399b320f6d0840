import type { Call } from '../../backend/call.ts';
import type { Engine } from '../../backend/engine.ts';
import { coneSum } from '../../backend/passes/cone-sum.ts';
import { hostSteps, meetings } from '../../backend/workload.ts';
import { distinctPoints, firstCopies } from '../../data/copies.ts';
import { SCALES } from '../../data/frame.ts';
import { refuseAbove } from '../../data/limits.ts';
import { type PointSet, sampleRows, selectRows } from '../../data/point-set.ts';
import type { Points } from '../../data/rows.ts';
import { isNumberList } from '../../data/rows.ts';
import { prepareTable, type TableRows } from '../../data/table.ts';
import { kOption } from '../../define/common-options.ts';
import type { Input } from '../../define/function.ts';
import { defineMethod } from '../../define/method.ts';
import { choice, custom, number } from '../../define/options.ts';
import { indicesWhere } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import { mean, range } from '../../math/statistics.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import {
  asCenters,
  chooseCenters,
  type DecisionGraph,
  labelFromCenters,
} from '../../stages/peaks/centers.ts';
import { cutoffRadius } from '../../stages/peaks/density.ts';
import { type Links, peakForest } from '../../stages/peaks/peak-forest.ts';
import { PEAK_FIELDS, type Peaks } from './density-peaks/density-peaks.ts';

export interface MixedPeaks extends Peaks {
  readonly radius: number;
  /** Each categorical column's share in a mismatch; 0 for a numeric column. */
  readonly columnWeights: Float32Array;
}

/** Pairs times columns in one pass: some minutes of one core. */
const MAX_PRODUCTS = 1e12;
/** The logarithm and the exponential of a pair cost as much as this many columns. */
const FINISH_COLUMNS = 16;
/** The radius of a larger table is that of this many of its rows. */
const QUANTILE_SAMPLE = 2 ** 14;

function checkTable({ engine, points: { count, dims, mixture } }: Input, distinctCount: number): void {
  const categorical = mixture?.categoricalDims ?? 0;
  const instead =
    categorical > 0 ? 'a sample and then predict, or kMeans on one-hot columns' : 'densityPeaks';
  const pairs = MAX_PRODUCTS / (dims + FINISH_COLUMNS);
  refuseAbove('mixedPeaks', count, Math.sqrt((pairs * count) / distinctCount), instead);
  if (categorical === 0 || dims - categorical <= categorical) return;
  const weight = `the ${dims - categorical} numeric columns together count as much as one categorical column`;
  engine.warn(`The categories dominate: ${weight}.`);
}

/** Tables of categories repeat their rows, so only the first of each searches, and its copies follow it. */
async function linkDistinct(
  engine: Engine,
  points: PointSet,
  distinct: Uint32Array,
  density: Float64Array,
): Promise<Links> {
  const densities = Float64Array.from(distinct, (row) => density[row]);
  const forest = await peakForest(engine, selectRows(points, distinct), densities);
  const links = { parent: firstCopies(points).slice(), delta: new Float32Array(points.count) };
  distinct.forEach((row, at) => {
    links.parent[row] = forest.parent[at] < 0 ? -1 : distinct[forest.parent[at]];
    links.delta[row] = forest.delta[at];
  });
  return links;
}

function minMaxed(values: Float32Array | Float64Array): Float64Array {
  const [low, high] = range(values);
  return Float64Array.from(values, (value) => (high > low ? (value - low) / (high - low) : 1));
}

function fuzzyDecisionGraph(density: Float64Array, { parent, delta }: Links): DecisionGraph {
  const relativeDelta = minMaxed(delta);
  const score = minMaxed(density).map((relativeDensity, row) => relativeDensity * relativeDelta[row] ** 2);
  return { density: Float32Array.from(density), delta, score, parent };
}

function aboveMeanScore(graph: DecisionGraph, factor: number): Int32Array {
  const least = factor * mean(graph.score);
  return asCenters(
    graph,
    indicesWhere(graph.score.length, (row) => graph.score[row] >= least),
  );
}

function columnWeights({ dims, mixture }: PointSet): Float32Array {
  return new Float32Array(dims).map((_, column) => Math.max(0, mixture?.columnWeights[column] ?? 0));
}

export const mixedPeaks = defineMethod({
  name: 'mixedPeaks',
  summary: 'Density peaks for tables of numbers and categories, with each category weighted by its entropy',
  citation:
    'S. Ding, M. Du, T. Sun, X. Xu and Y. Xue, "An entropy-based density peaks clustering algorithm for mixed type data employing fuzzy neighborhood", Knowledge-Based Systems 133, 2017',
  options: {
    k: kOption,
    centers: choice(['threshold', 'gap'], {
      default: 'threshold',
      help: 'Without k: centres have scoreRatio times the mean score, or come before the steepest fall in score',
    }),
    scoreRatio: number({
      formerly: 't',
      default: 20,
      above: 0,
      below: Infinity,
      help: `For 'threshold'; the paper uses 5 to 40`,
    }),
    quantile: number({ default: 0.02, above: 0, max: 1, help: 'The share of all pairs within the radius' }),
    categorical: custom({
      help: 'Columns whose numbers are names of categories, counted from 0',
      expects: 'a list of columns',
      accepts: isNumberList,
    }),
    scale: choice(SCALES, { default: 'minmax', help: 'Rescales each numeric column first' }),
  },
  rowFields: PEAK_FIELDS,
  takesCategories: true,
  async prepare(table: Points | TableRows, options, call: Call) {
    return prepareTable(Array.isArray(table) ? table : await call.rows(table), options);
  },
  workload: (points) => [meetings(points), hostSteps(points, 2000)],
  async run(input, options): Promise<MixedPeaks> {
    const { engine, points, frame } = input;
    const first = firstCopies(points);
    const distinct = distinctPoints(points).rows;
    checkTable(input, distinct.length);
    const sample = sampleRows(points, QUANTILE_SAMPLE, new Random(options.seed));
    const radius = await engine.stage('radius', 0.4, () => cutoffRadius(engine, sample, options), 2);
    const sums = await engine.stage('density', 0.3, () => coneSum(engine, points, radius, distinct));
    const density = sums.map((_, row) => sums[first[row]]);
    const forest = await engine.stage('parents', 0.25, () => linkDistinct(engine, points, distinct, density));
    const graph = fuzzyDecisionGraph(density, forest);
    const centers =
      options.k === undefined && options.centers === 'threshold'
        ? aboveMeanScore(graph, options.scoreRatio)
        : chooseCenters(graph, { k: options.k });
    const labels = await engine.stage('labels', 0.05, () => labelFromCenters(engine, graph.parent, centers));
    return {
      labels,
      clusterCount: centers.length,
      centers,
      radius,
      ...graph,
      columnWeights: columnWeights(points),
      model: exemplarModel(frame, points, labels, centers.length),
    };
  },
});

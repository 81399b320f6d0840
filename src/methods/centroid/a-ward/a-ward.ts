import type { Engine } from '../../../backend/engine.ts';
import { POWER_PRODUCTS } from '../../../backend/passes/minkowski/assign.ts';
import { hostSteps, meetings } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { SCALES, toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, sampleRows } from '../../../data/point-set.ts';
import { requiredKOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, integer } from '../../../define/options.ts';
import { publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { numberGroups } from '../../../math/labels.ts';
import { Random } from '../../../math/random.ts';
import { type ExponentOptions, exponentOptions, listExponents, silhouetteOf } from './exponents.ts';
import {
  anomalousPatterns,
  type InitialSettings,
  MOST_INITIAL,
  topUp,
  weightedKMeans,
} from './initial-clusters.ts';
import { mergeGroups } from './merging.ts';
import { type Exponents, type Group, WeightedSpace } from './space.ts';

export interface Trial extends Exponents {
  /** The mean silhouette under these exponents, on a sample. */
  readonly silhouette: number;
}

export interface AnomalousWard extends Clustering, Exponents {
  /** Its leaves are the initial clusters, and its heights the costs of the merges. */
  readonly tree: Tree;
  /** For each cluster and column, the value of least Σ |gap|^p. */
  readonly centers: number[][];
  /** For each cluster, the weights of the columns. They sum to 1; a constant column has none. */
  readonly columnWeights: number[][];
  /** The paper's K*: how many clusters the anomalous patterns gave, before any were added. */
  readonly anomalousCount: number;
  /** With 'auto': every pair of exponents that was tried. */
  readonly trials?: Trial[];
}

type Settings = InitialSettings & { readonly k: number };

/** Multiply-adds that the CPU backend gets through in something like an hour. */
const MOST_PRODUCTS = 2e13;
/** Of one run of k-means. */
const USUAL_ROUNDS = 20;
/** The passes of a stage cannot be counted ahead, so its own loop reports the progress. */
const UNCOUNTED = Infinity;

function labelsOf(groups: readonly Group[], count: number): Int32Array {
  const labels = new Int32Array(count);
  groups.forEach(({ rows }, label) => {
    for (const row of rows) labels[row] = label;
  });
  return labels;
}

async function buildTree(engine: Engine, points: PointSet, exponents: Exponents, settings: Settings) {
  const space = new WeightedSpace(engine, points, exponents);
  const patterns = await engine.stage('patterns', 0.2, () => anomalousPatterns(space, settings), UNCOUNTED);
  const refine = () => weightedKMeans(space, patterns, settings.maxIterations);
  const refined = await engine.stage('k-means', 0.3, refine, USUAL_ROUNDS);
  const initial = await engine.stage('top-up', 0.4, () => topUp(space, refined, settings), UNCOUNTED);
  const merge = () => mergeGroups(space, initial.groups, settings.k);
  const { merges, chosen } = await engine.stage('merging', 0.1, merge, UNCOUNTED);
  return { space, initial, merges, chosen, anomalousCount: refined.groups.length };
}

async function tryExponents(
  engine: Engine,
  points: PointSet,
  grid: readonly Exponents[],
  options: Settings & ExponentOptions,
): Promise<Trial[]> {
  const sample = sampleRows(points, Math.max(options.sampleSize, options.k), new Random(options.seed));
  const trials: Trial[] = [];
  for (const exponents of grid) {
    const score = async (): Promise<number> => {
      const { chosen } = await buildTree(engine, sample, exponents, options);
      return silhouetteOf(engine, sample, labelsOf(chosen, sample.count), exponents.p, options);
    };
    trials.push({ ...exponents, silhouette: await engine.stage('trial', 1 / grid.length, score) });
  }
  return trials;
}

/** At worst each initial cluster is added by a run of k-means of its own. */
function checkSize({ count, dims }: PointSet, grid: readonly Exponents[], { k, minInitial }: Settings): void {
  if (k > MOST_INITIAL)
    throw optionError('k', `is ${k}, but aWard gives at most ${MOST_INITIAL}. Use kMeans`);
  if (minInitial < k) throw optionError('minInitial', `is ${minInitial}, but must be at least "k", ${k}`);
  const perTerm = grid.every(({ p }) => p === 2) ? 1 : POWER_PRODUCTS;
  const perPoint = (USUAL_ROUNDS * dims * perTerm * Math.min(minInitial, count) ** 2) / 2;
  refuseAbove('aWard', count, MOST_PRODUCTS / perPoint, 'a lower "k" or "minInitial", or kMeans');
}

export const aWard = defineMethod({
  name: 'aWard',
  summary: `Ward's merging of a few dozen anomalous clusters, with column weights for each cluster if asked`,
  citation:
    'R. Cordeiro de Amorim, V. Makarenkov and B. Mirkin, "A-Ward_pβ: Effective hierarchical clustering using the Minkowski metric and a fast k-means initialisation", Information Sciences 370–371, 2016',
  options: {
    k: requiredKOption,
    ...exponentOptions,
    minInitial: integer({
      min: 1,
      max: MOST_INITIAL,
      help: 'The fewest clusters to merge from; by default 2 k',
    }),
    minAnomalousSize: integer({
      formerly: 'theta',
      default: 1,
      min: 1,
      help: 'An anomalous cluster of fewer points gives no centre',
    }),
    maxIterations: integer({ default: 100, min: 1, help: 'The most rounds of each inner loop' }),
    scale: choice(SCALES, {
      default: 'minmax',
      help: 'Rescales each column first; the weights assume a range of 1',
    }),
  },
  workload: (points) => [meetings(points, 50, 300), hostSteps(points, 12_000)],
  async run(input, options): Promise<AnomalousWard> {
    const { engine, points, frame } = input;
    const settings = { ...options, minInitial: options.minInitial ?? Math.min(2 * options.k, MOST_INITIAL) };
    const grid = listExponents(options);
    checkSize(points, grid, settings);
    const searches = options.p === 'auto' || options.beta === 'auto';
    if (options.grid && !searches) engine.warn(`Option "grid" has no effect unless "p" or "beta" is 'auto'.`);
    const trials = searches
      ? await engine.stage('exponents', 0.8, () => tryExponents(engine, points, grid, settings))
      : undefined;
    const { p, beta } =
      trials?.reduce((best, next) => (next.silhouette > best.silhouette ? next : best)) ?? grid[0];
    const { space, initial, merges, chosen, anomalousCount } = await engine.stage(
      'tree',
      trials ? 0.2 : 1,
      () => buildTree(engine, points, { p, beta }, settings),
    );

    // Numbered by their first rows, as `cut` numbers them.
    const { labels, clusterCount } = numberGroups(labelsOf(chosen, points.count));
    const labelOf = ({ rows }: Group): number => labels[rows[0]];
    chosen.sort((a, b) => labelOf(a) - labelOf(b));
    return {
      labels,
      clusterCount,
      tree: publicTree(input, merges, labelsOf(initial.groups, points.count)),
      centers: chosen.flatMap(({ center }) => toCallerCoordinates(frame, center)),
      columnWeights: chosen.map(({ weights }) => Array.from(weights)),
      anomalousCount,
      p,
      beta,
      trials,
      model: {
        kind: 'weightedCenters',
        frame,
        clusterCount,
        labels: Int32Array.from(initial.groups, labelOf),
        ...space.pack(initial.prototypes),
      },
    };
  },
});

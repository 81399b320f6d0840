import { hostSteps, lloydRuns, sampled, walks } from '../../../backend/workload.ts';
import { firstCopies } from '../../../data/copies.ts';
import { optionError } from '../../../data/errors.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { prepareMatrix } from '../../../data/precomputed.ts';
import { prepare } from '../../../data/prepare.ts';
import { restoreRows } from '../../../data/restore.ts';
import type { Points } from '../../../data/rows.ts';
import { neighborCount } from '../../../define/common-options.ts';
import type { Input } from '../../../define/function.ts';
import { defineMethod } from '../../../define/method.ts';
import { Random } from '../../../math/random.ts';
import { DEFAULT_ITERATIONS } from '../../../stages/k-means/fit.ts';
import { PEAK_SAMPLE, peakSampleSize } from '../../../stages/k-means/peak-seeding.ts';
import { type PeakScores, type PeakSearch, searchPeaks } from '../../../stages/peak-search/search.ts';
import { geodesicSpace, givenSpace, LARGEST_MATRIX } from './matrix-space.ts';
import { dissimilarityOf, type LdpsOptions, ldpsOptions } from './options.ts';
import { type Refined, refineMeans, refineMedoids } from './refine.ts';
import { metricSpace, type Space } from './space.ts';

export interface LdpsClustering extends Refined, PeakScores {
  /** The Gaussian's deviation that was used, as a share of the diameter. */
  readonly bandwidth: number;
  /** How far a peak had to be from denser points, as a share of the diameter. */
  readonly relativeRadius: number;
  /**
   * The same as `relativeRadius`.
   * @deprecated Use `relativeRadius`.
   */
  readonly radius: number;
  /** How far the k-th score lies above the next: the confidence in k. */
  readonly gap: number;
  /** The widest gap for 1, 2, … clusters. */
  readonly gaps: Float64Array;
  /** The rows that the scores belong to, if those are not all rows. */
  readonly sample?: Int32Array;
}

const MEDOIDS = { sampleSize: 4096, neighbors: 5, iterations: 100 };
const SCORE_FIELDS = {
  density: 'perPoint',
  distinctiveness: 'perPoint',
  score: 'perPoint',
  outlierScore: 'perPoint',
} as const;

function drawRows(pointCount: number, options: LdpsOptions, seed: number): Uint32Array {
  const { k = 1, variant, sampleSize } = options;
  const most = dissimilarityOf(options) === 'metric' ? PEAK_SAMPLE.most : LARGEST_MATRIX;
  const usual = peakSampleSize(k, variant === 'medoids' ? MEDOIDS.sampleSize : undefined);
  const size = Math.min(pointCount, sampleSize ?? Math.max(k, Math.min(usual, most)));
  if (size < k) throw optionError('sampleSize', `is ${size}, too few to hold ${k} seeds`);
  refuseAbove('The sample of ldps', size, most, 'a smaller "sampleSize" or "k", or kMeans');
  return new Random(seed).sample(pointCount, size);
}

function spaceOf(
  input: Input,
  sample: PointSet,
  rows: Uint32Array,
  options: LdpsOptions,
): Promise<Space> | Space {
  const { engine, points } = input;
  if (dissimilarityOf(options) === 'geodesic')
    return geodesicSpace(
      engine,
      points,
      sample,
      neighborCount(engine, sample, options.neighbors, MEDOIDS.neighbors),
    );
  if (options.neighbors !== undefined)
    engine.warn(`Option "neighbors" has no effect unless "metric" is 'geodesic'.`);
  return options.precomputed ? givenSpace(engine, points, rows) : metricSpace(engine, points, sample);
}

/** Marks the rows whose outlier score is above the threshold. Copies share their fate, and seeds are spared. */
async function findOutliers(
  points: PointSet,
  rows: Uint32Array,
  space: Space,
  { cell, seedSets }: PeakSearch,
  threshold?: number,
): Promise<Uint8Array> {
  const outliers = new Uint8Array(points.count);
  if (threshold === undefined) return outliers;
  const scores =
    rows.length < points.count
      ? cell.scoresOf(await space.decisionGraphOfAll(cell)).outlierScore
      : new Float64Array(points.count);
  const { outlierScore } = cell.scoresOf(cell.decisionGraph);
  const first = firstCopies(points);
  // Backwards, so that the first sampled copy speaks for all.
  for (let place = rows.length - 1; place >= 0; place--) scores[first[rows[place]]] = outlierScore[place];
  for (const seeds of seedSets) for (const place of seeds) scores[first[rows[place]]] = 0;
  return outliers.map((_, row) => Number(scores[first[row]] > threshold));
}

export const ldps = defineMethod({
  name: 'ldps',
  summary: 'Local density peaks give the number of clusters and the seeds for k-means or k-medoids',
  citation:
    'F. Li, H. Qiao and B. Zhang, "Effective deterministic initialization for k-means-like methods via local density peaks searching", arXiv, 2016',
  options: ldpsOptions,
  rowFields: { seeds: 'rows', medoids: 'rows', sample: 'rows' },
  async prepare(points: Points, options, call) {
    const { metric, scale, invalid } = options;
    const given = dissimilarityOf(options) === 'given';
    const rows = await call.rows(points);
    if (given) return prepareMatrix(rows, { metric: 'euclidean', scale: 'none' });
    return prepare(rows, { metric: metric === 'geodesic' ? 'euclidean' : metric, scale, invalid });
  },
  workload: (points, { k, sampleSize = 20_000 }) => [
    walks(sampled(points, sampleSize), 100, 12),
    lloydRuns(points, k),
    hostSteps(points, 1000),
  ],
  async run(input, options): Promise<LdpsClustering> {
    const { engine, points, frame } = input;
    const { variant, maxIterations, outlierThreshold } = options;
    const rows = drawRows(points.count, options, options.seed);
    const whole = rows.length === points.count;
    const sample = whole ? points : selectRows(points, rows);
    const space = await engine.stage('distances', 0.15, () => spaceOf(input, sample, rows, options), 2);
    const restarts = variant === 'seeds' ? 1 : options.restarts;
    const search = await engine.stage('search', 0.5, () =>
      searchPeaks(engine, space, { ...options, restarts }),
    );
    const outliers = await engine.stage(
      'outliers',
      0.05,
      () => findOutliers(points, rows, space, search, outlierThreshold),
      2,
    );

    const { k, cell, gaps, seedSets } = search;
    const start = { k, space, sample, rows, seedSets, outliers };
    const refine = (): Promise<Refined> =>
      variant === 'medoids'
        ? refineMedoids(input, start, maxIterations ?? MEDOIDS.iterations)
        : refineMeans(input, start, variant === 'seeds' ? 0 : (maxIterations ?? DEFAULT_ITERATIONS));
    const refined = await engine.stage(variant, 0.3, refine, 2);
    const { labels, clusterCount } = refined;
    const scores = cell.scoresOf(cell.decisionGraph);
    return {
      ...refined,
      model: options.precomputed
        ? { kind: 'dissimilarities', frame, clusterCount, labels: labels.slice() }
        : refined.model,
      ...(whole ? restoreRows(scores, SCORE_FIELDS, input) : { ...scores, sample: new Int32Array(rows) }),
      bandwidth: cell.bandwidth,
      relativeRadius: cell.radius,
      radius: cell.radius,
      gap: gaps[k - 1],
      gaps,
    };
  },
});

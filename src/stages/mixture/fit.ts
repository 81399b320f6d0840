import type { Engine } from '../../backend/engine.ts';
import { weightedMoments } from '../../backend/passes/linear/moments.ts';
import type { SoftAssignment } from '../../backend/passes/linear/soft-assign.ts';
import { softMoments } from '../../backend/passes/linear/soft-moments.ts';
import { MassifError } from '../../data/errors.ts';
import type { PointSet } from '../../data/point-set.ts';
import { Random } from '../../math/random.ts';
import { asComponents } from '../../models/gaussians.ts';
import { fitKMeans, type KMeansFit } from '../k-means/fit.ts';
import { estimateMixture, type Mixture, type Shape } from './estimate.ts';
import { bestRestart, type Convergence, weightedMean } from './soft-clusters.ts';

export interface MixtureSettings extends Partial<Shape> {
  readonly maxIterations?: number;
  /** On the change of the mean log-likelihood. */
  readonly tolerance?: number;
  readonly weights?: Float64Array;
}

export interface MixtureFit extends Mixture, Convergence {
  /** The mean log-likelihood before the last M step, which can only have raised it. */
  readonly lowerBound: number;
}

/** scikit-learn's. */
export const MIXTURE_DEFAULTS = {
  covariance: 'full',
  regularization: 1e-6,
  maxIterations: 100,
  tolerance: 1e-3,
} as const;
/** Each round factors a matrix of this side for each component, on the host. */
const MOST_FULL_DIMS = 2048;

function shapeOf(settings: MixtureSettings): Shape {
  const { covariance = MIXTURE_DEFAULTS.covariance, regularization = MIXTURE_DEFAULTS.regularization } =
    settings;
  return { covariance, regularization };
}

function isRepeat(before: SoftAssignment, { labels, strengths }: SoftAssignment): boolean {
  return labels.every(
    (label, row) => label === before.labels[row] && strengths[row] === before.strengths[row],
  );
}

/** Expectation-maximisation, from the Gaussians of a partition with centres near its means. */
export async function refineMixture(
  engine: Engine,
  points: PointSet,
  { labels, centers }: Pick<KMeansFit, 'labels' | 'centers'>,
  settings: MixtureSettings = {},
): Promise<MixtureFit> {
  const {
    maxIterations = MIXTURE_DEFAULTS.maxIterations,
    tolerance = MIXTURE_DEFAULTS.tolerance,
    weights,
  } = settings;
  const shape = shapeOf(settings);
  const { covariance } = shape;
  const fromLabels = async (along?: Mixture): Promise<Mixture> => {
    const request = {
      centers: along?.centers ?? centers.data,
      axes: along?.factors,
      covariance,
      labels,
      weights,
    };
    return estimateMixture(engine, points, await weightedMoments(engine, points, request), shape, along);
  };
  let mixture = await fromLabels();
  if (mixture.flat) mixture = await fromLabels(mixture);

  let lowerBound = -Infinity;
  let last: SoftAssignment | undefined;
  let fixed = false;
  for (let iterations = 1; ; iterations++) {
    const along = mixture.flat ? mixture : undefined;
    const round = await softMoments(engine, points, asComponents(mixture), {
      covariance,
      weights,
      axes: along?.factors,
    });
    mixture = await estimateMixture(engine, points, round, shape, along);
    const previous = lowerBound;
    lowerBound = weightedMean(round.scores, weights);
    // Once memberships repeat, so does the likelihood but for rounding, which flat components magnify.
    const converged = fixed || Math.abs(lowerBound - previous) <= tolerance;
    if (converged || iterations >= maxIterations) return { ...mixture, lowerBound, iterations, converged };
    fixed = last !== undefined && isRepeat(last, round);
    last = round;
  }
}

/** The likeliest of `restarts` mixtures, each started from k-means. It has fewer than k components if k-means has. */
export function fitMixture(
  engine: Engine,
  points: PointSet,
  options: MixtureSettings & { readonly k: number; readonly restarts?: number; readonly random?: Random },
): Promise<MixtureFit> {
  const {
    k,
    weights,
    restarts = 1,
    random = new Random(0),
    maxIterations = MIXTURE_DEFAULTS.maxIterations,
  } = options;
  if (shapeOf(options).covariance === 'full' && points.dims > MOST_FULL_DIMS) {
    const problem = `Full covariances take at most ${MOST_FULL_DIMS} columns, and there are ${points.dims}`;
    throw new MassifError('TOO_LARGE', `${problem}. Use covariance: 'diagonal', or pca first.`);
  }
  const fitOnce = async (): Promise<MixtureFit> => {
    const start = await engine.stage(
      'start',
      0.25,
      () => fitKMeans(engine, points, { k, weights, random }),
      2,
    );
    return engine.stage(
      'rounds',
      0.75,
      () => refineMixture(engine, points, start, options),
      maxIterations + 1,
    );
  };
  return bestRestart(engine, restarts, fitOnce, ({ lowerBound }) => -lowerBound);
}

import { requireRoomForMemberships } from '../../backend/passes/linear/soft-assign.ts';
import { meetings } from '../../backend/workload.ts';
import { type Frame, toCallerCoordinates } from '../../data/frame.ts';
import { requiredKOption, weightsOption } from '../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../define/method.ts';
import { choice, integer, number } from '../../define/options.ts';
import { diagonalOf, pickRows } from '../../math/matrix.ts';
import { Random } from '../../math/random.ts';
import { range, sum } from '../../math/statistics.ts';
import { asComponents, type GaussianModel } from '../../models/gaussians.ts';
import { callerCovariances, eachCovariance } from '../../stages/mixture/covariances.ts';
import type { Mixture } from '../../stages/mixture/estimate.ts';
import { fitMixture, MIXTURE_DEFAULTS } from '../../stages/mixture/fit.ts';
import {
  labelSoftly,
  softOptions,
  warnIfUnsettled,
  weightedMean,
} from '../../stages/mixture/soft-clusters.ts';

interface MixtureClustering extends Clustering {
  /** The mean of each Gaussian, in the caller's coordinates. */
  readonly centers: number[][];
  /** For each Gaussian a matrix, or with 'diagonal' a row of variances. */
  readonly covariances: number[][] | number[][][];
  /** Each Gaussian's share of the mixture. */
  readonly proportions: Float64Array;
  /** For each row, the probability of its label. */
  readonly strength: Float32Array;
  /** If asked for: flat, for each row the probability of each Gaussian. */
  readonly memberships: Float32Array | undefined;
  /** For each row, the logarithm of the mixture's density. */
  readonly logDensity: Float64Array<ArrayBuffer>;
  /** The weighted mean of `logDensity`. */
  readonly logLikelihood: number;
  /** The Bayesian information criterion. Of several `k`, prefer the lowest. */
  readonly bic: number;
  /** The iterations of the run that was kept. */
  readonly iterations: number;
  /** Whether that run settled within `maxIterations`. */
  readonly converged: boolean;
}

function freeParameters({ covariance, proportions }: Mixture, dims: number): number {
  return proportions.length * (1 + dims + (covariance === 'full' ? (dims * (dims + 1)) / 2 : dims)) - 1;
}

/** Whether the points spread, but nowhere by as much as the regularisation adds. */
function isSwamped(mixture: Mixture, dims: number, regularization: number): boolean {
  const widest = eachCovariance(mixture).map(
    (matrix) => range(mixture.covariance === 'full' ? diagonalOf(matrix, dims) : matrix)[1],
  );
  const own = range(widest)[1] - regularization;
  return own > 0 && own < regularization;
}

function modelOf(
  frame: Frame,
  { covariance, centers, factors, logPeaks }: Mixture,
  chosen: Uint32Array,
): GaussianModel {
  return {
    kind: 'gaussians',
    frame,
    clusterCount: chosen.length,
    covariance,
    centers: pickRows(centers, logPeaks.length, chosen),
    factors: pickRows(factors, logPeaks.length, chosen),
    logPeaks: pickRows(logPeaks, logPeaks.length, chosen),
  };
}

export const gaussianMixture = defineMethod({
  name: 'gaussianMixture',
  summary: 'Fits k Gaussians, each with its own shape, by expectation-maximisation',
  citation:
    'A. P. Dempster, N. M. Laird and D. B. Rubin, "Maximum likelihood from incomplete data via the EM algorithm", Journal of the Royal Statistical Society B 39 (1), 1977',
  options: {
    k: requiredKOption,
    covariance: choice(['full', 'diagonal'], {
      default: MIXTURE_DEFAULTS.covariance,
      help: 'Ellipsoids at any angle, or along the columns',
    }),
    regularization: number({
      default: MIXTURE_DEFAULTS.regularization,
      min: 0,
      max: 1e60,
      help: 'Added to every variance',
    }),
    maxIterations: integer({ default: MIXTURE_DEFAULTS.maxIterations, min: 1, help: 'Most rounds of a run' }),
    tolerance: number({
      default: MIXTURE_DEFAULTS.tolerance,
      min: 0,
      help: 'Stops when the mean log-likelihood changes by no more',
    }),
    ...softOptions,
    weights: weightsOption,
  },
  rowFields: { strength: 'perPoint', memberships: 'perPoint', logDensity: 'perPoint' },
  workload: (points, { k, covariance, restarts }) => [
    meetings(points, k * (covariance === 'full' ? 8 + points.dims : 8), 20 * restarts),
  ],
  async run({ engine, points, frame, weights }, options): Promise<MixtureClustering> {
    if (options.memberships) requireRoomForMemberships(points.count, options.k);
    const fit = await engine.stage('fit', 0.95, () =>
      fitMixture(engine, points, { ...options, weights, random: new Random(options.seed) }),
    );
    const { labels, clusterCount, order, strengths, scores, memberships } = await engine.stage(
      'labels',
      0.05,
      () => labelSoftly(engine, points, asComponents(fit), options.memberships),
    );
    warnIfUnsettled(engine, fit);
    if (isSwamped(fit, points.dims, options.regularization)) {
      engine.warn(
        'Option "regularization" is larger than every variance within a cluster. Lower it, or set "scale".',
      );
    }
    const logVolume = sum(frame.spread.map(Math.log));
    const logDensity = scores.map((score) => score - logVolume);
    const logLikelihood = weightedMean(logDensity, weights);
    const size = weights ? sum(weights) : points.count;
    return {
      labels,
      clusterCount,
      centers: toCallerCoordinates(frame, pickRows(fit.centers, order.length, order)),
      covariances: callerCovariances(frame, fit, order),
      proportions: pickRows(fit.proportions, order.length, order),
      strength: strengths,
      memberships,
      logDensity,
      logLikelihood,
      bic: freeParameters(fit, points.dims) * Math.log(size) - 2 * size * logLikelihood,
      iterations: fit.iterations,
      converged: fit.converged,
      model: modelOf(frame, fit, order.subarray(0, clusterCount)),
    };
  },
});

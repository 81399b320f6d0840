import type { Engine } from '../../backend/engine.ts';
import { softMoments } from '../../backend/passes/linear/soft-moments.ts';
import type { PointSet } from '../../data/point-set.ts';
import { Random } from '../../math/random.ts';
import { fitKMeans } from '../k-means/fit.ts';
import { bestRestart, type Convergence, weightedMean } from './soft-clusters.ts';

export interface FuzzySettings {
  /** Above 1. */
  readonly fuzziness?: number;
  readonly maxIterations?: number;
  /** On the largest change of any point's greatest membership, which needs no n × k array. */
  readonly tolerance?: number;
  readonly weights?: Float64Array;
}

/** `softAssign(engine, points, fit)` gives its memberships. */
export interface FuzzyFit extends Convergence {
  readonly centers: Float32Array;
  readonly fuzziness: number;
  /** The mean of Σ membership^fuzziness × distance², before the last move of the centres. */
  readonly cost: number;
}

export const FUZZY_DEFAULTS = { fuzziness: 2, maxIterations: 300, tolerance: 1e-4 } as const;

function largestChange(before: Float32Array, after: Float32Array): number {
  let largest = 0;
  for (let i = 0; i < after.length; i++) largest = Math.max(largest, Math.abs(after[i] - before[i]));
  return largest;
}

/** Alternates memberships and centres, from the given centres. */
export async function refineFuzzy(
  engine: Engine,
  points: PointSet,
  start: Float32Array,
  settings: FuzzySettings = {},
): Promise<FuzzyFit> {
  const {
    fuzziness = FUZZY_DEFAULTS.fuzziness,
    maxIterations = FUZZY_DEFAULTS.maxIterations,
    tolerance = FUZZY_DEFAULTS.tolerance,
    weights,
  } = settings;
  let centers = start;
  let strengths: Float32Array | undefined;
  for (let iterations = 1; ; iterations++) {
    const round = await softMoments(
      engine,
      points,
      { centers, fuzziness },
      { covariance: 'diagonal', weights },
    );
    const converged = strengths !== undefined && largestChange(strengths, round.strengths) <= tolerance;
    centers = Float32Array.from(round.means);
    strengths = round.strengths;
    if (converged || iterations >= maxIterations) {
      return { centers, fuzziness, cost: weightedMean(round.scores, weights), iterations, converged };
    }
  }
}

/** The best of `restarts` runs of fuzzy c-means. It has fewer than k centres if there are fewer places. */
export function fitFuzzy(
  engine: Engine,
  points: PointSet,
  options: FuzzySettings & { readonly k: number; readonly restarts?: number; readonly random?: Random },
): Promise<FuzzyFit> {
  const {
    k,
    weights,
    restarts = 1,
    random = new Random(0),
    maxIterations = FUZZY_DEFAULTS.maxIterations,
  } = options;
  const fitOnce = async (): Promise<FuzzyFit> => {
    // One step of k-means, since a centre that sits on a point is slow to leave it in high dimension.
    const start = await engine.stage(
      'start',
      0.1,
      () => fitKMeans(engine, points, { k, weights, random, maxIterations: 1 }),
      2,
    );
    return engine.stage(
      'rounds',
      0.9,
      () => refineFuzzy(engine, points, start.centers.data, options),
      maxIterations,
    );
  };
  return bestRestart(engine, restarts, fitOnce, ({ cost }) => cost);
}

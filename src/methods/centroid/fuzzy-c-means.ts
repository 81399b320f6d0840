import { requireRoomForMemberships } from '../../backend/passes/linear/soft-assign.ts';
import { meetings } from '../../backend/workload.ts';
import { toCallerCoordinates } from '../../data/frame.ts';
import { pointSet } from '../../data/point-set.ts';
import { requiredKOption, weightsOption } from '../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../define/method.ts';
import { integer, number } from '../../define/options.ts';
import { dot, pickRows } from '../../math/matrix.ts';
import { sequence } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import { FUZZY_DEFAULTS, fitFuzzy } from '../../stages/mixture/fuzzy.ts';
import {
  labelSoftly,
  softOptions,
  warnIfUnsettled,
  weightedMean,
} from '../../stages/mixture/soft-clusters.ts';

interface FuzzyClustering extends Clustering {
  /** The centres, in the caller's coordinates. */
  readonly centers: number[][];
  /** For each row, its membership in the cluster of its label. */
  readonly strength: Float32Array;
  /** If asked for: flat, for each row its membership at each centre. */
  readonly memberships: Float32Array | undefined;
  /** The weighted sum that is minimised. */
  readonly objective: number;
  /** The iterations of the run that was kept. */
  readonly iterations: number;
  /** Whether that run settled within `maxIterations`. */
  readonly converged: boolean;
}

/** Greatest memberships that average less than this times 1 / k tell the clusters apart by little but rounding. */
const COLLAPSED = 1.02;

export const fuzzyCMeans = defineMethod({
  name: 'fuzzyCMeans',
  summary: 'Like k-means, but each point belongs to every cluster by a degree',
  citation:
    'J. C. Bezdek, "Pattern Recognition with Fuzzy Objective Function Algorithms", Plenum Press, 1981',
  options: {
    k: requiredKOption,
    fuzziness: number({
      default: FUZZY_DEFAULTS.fuzziness,
      above: 1,
      max: 10,
      help: 'The exponent m; near 1 is k-means. Many columns need about 1.2',
    }),
    maxIterations: integer({ default: FUZZY_DEFAULTS.maxIterations, min: 1, help: 'Most rounds of a run' }),
    tolerance: number({
      default: FUZZY_DEFAULTS.tolerance,
      min: 0,
      help: `Stops when no point's greatest membership changes by more`,
    }),
    ...softOptions,
    weights: weightsOption,
  },
  rowFields: { strength: 'perPoint', memberships: 'perPoint' },
  workload: (points, { k, restarts }) => [meetings(points, 9 * k, 50 * restarts)],
  async run({ engine, points, frame, weights }, options): Promise<FuzzyClustering> {
    if (options.memberships) requireRoomForMemberships(points.count, options.k);
    const fit = await engine.stage('fit', 0.95, () =>
      fitFuzzy(engine, points, { ...options, weights, random: new Random(options.seed) }),
    );
    const { labels, clusterCount, order, strengths, scores, memberships } = await engine.stage(
      'labels',
      0.05,
      () => labelSoftly(engine, points, fit, options.memberships),
    );
    warnIfUnsettled(engine, fit);
    if (order.length > 1 && weightedMean(strengths, weights) < COLLAPSED / order.length) {
      engine.warn('The centres have run together, and all memberships are nearly equal. Lower "fuzziness".');
    }
    const centers = pickRows(fit.centers, order.length, order);
    const exemplars = pointSet(centers.slice(0, clusterCount * points.dims), points.dims);
    return {
      labels,
      clusterCount,
      centers: toCallerCoordinates(frame, centers),
      strength: strengths,
      memberships,
      objective: weights ? dot(scores, weights) : sum(scores),
      iterations: fit.iterations,
      converged: fit.converged,
      model: exemplarModel(frame, exemplars, Int32Array.from(sequence(clusterCount)), clusterCount),
    };
  },
});

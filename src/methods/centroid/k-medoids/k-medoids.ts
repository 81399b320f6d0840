import { hostSteps, meetings, sampled } from '../../../backend/workload.ts';
import { optionError } from '../../../data/errors.ts';
import { toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { selectRows } from '../../../data/point-set.ts';
import { metricOption, requiredKOption, weightsOption } from '../../../define/common-options.ts';
import type { Input } from '../../../define/function.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { integer, number } from '../../../define/options.ts';
import { sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { alternateMedoids, assignToMedoids, type MedoidClusters } from '../../../stages/medoids.ts';
import { distinctRows, drawSample, seedMedoids, type WeightedRows } from './medoid-samples.ts';
import { swapMedoids } from './medoid-swaps.ts';

export interface KMedoids extends Clustering {
  /** The row of each cluster's medoid, ascending. */
  readonly medoids: Int32Array;
  /** The coordinates of the medoids; directions under the cosine metric. */
  readonly centers: number[][];
  /** The weighted sum of the distances from the points to their medoids. */
  readonly cost: number;
}

const USUAL_RESTARTS = 3;
/** Small sets have more poor optima, and a search of one costs little. */
const SMALL_COUNT = 1000;
const SMALL_RESTARTS = 10;
const USUAL_SAMPLE = 4000;
const SAMPLE_PER_CLUSTER = 10;
/** The search makes some tens of passes over all pairs of the sample. */
const MAX_SAMPLE = 200_000;
/** After a search on a sample, the true medoid is among the near neighbours of the one found. */
const POLISH_CANDIDATES = 128;

async function searchSample(
  { engine, points, weights }: Input,
  sample: WeightedRows,
  k: number,
  maxIterations: number,
  random: Random,
): Promise<MedoidClusters> {
  const sampled = selectRows(points, sample.rows);
  const start = await seedMedoids(engine, sampled, sample.weights, k, random);
  const { medoids, converged } = await swapMedoids(engine, sampled, sample.weights, start, maxIterations);
  if (!converged)
    engine.warn(`The medoids were still moving after ${maxIterations} rounds. Raise "maxIterations".`);
  return assignToMedoids(engine, points, medoids.map((place) => sample.rows[place]).sort(), weights);
}

export const kMedoids = defineMethod({
  name: 'kMedoids',
  summary: 'Picks k of the points as centres, so that the distances to them sum to the least; for any metric',
  citation: 'L. Kaufman and P. Rousseeuw, "Finding Groups in Data", Wiley, 1990',
  options: {
    k: requiredKOption,
    sampleSize: integer({
      min: 1,
      help: 'The most points in a search by swaps; by default 4,000, or 10 k if that is more',
    }),
    restarts: integer({
      min: 1,
      help: 'Searches, of which the best is kept; by default 10 for up to 1,000 points, and 3 for more',
    }),
    maxIterations: integer({ default: 100, min: 1, help: 'The most rounds of a search, and of the polish' }),
    tolerance: number({
      default: 0.0001,
      min: 0,
      help: 'The polish after sampling ends when a round saves less than this share of the cost',
    }),
    weights: weightsOption,
    metric: metricOption,
  },
  rowFields: { medoids: 'rows' },
  workload: (points, { k, sampleSize = 4000 }) => [
    meetings(sampled(points, sampleSize), undefined, 40),
    meetings(points, k, 30),
    hostSteps(points, 2000),
  ],
  async run(input, options): Promise<KMedoids> {
    const { engine, points, frame, weights } = input;
    const { maxIterations, tolerance, seed } = options;
    const all = distinctRows(points, weights);
    const k = Math.min(options.k, all.rows.length);
    const sampleSize = Math.min(
      all.rows.length,
      options.sampleSize ?? Math.max(USUAL_SAMPLE, SAMPLE_PER_CLUSTER * k),
    );
    if (sampleSize < k) throw optionError('sampleSize', `is ${sampleSize}, too few to hold ${k} medoids`);
    refuseAbove('The sample of kMedoids', sampleSize, MAX_SAMPLE, 'a smaller "sampleSize" or "k", or kMeans');
    const restarts = options.restarts ?? (all.rows.length <= SMALL_COUNT ? SMALL_RESTARTS : USUAL_RESTARTS);
    const samples = sampleSize < all.rows.length;

    const search = (restart: number, known?: MedoidClusters): Promise<MedoidClusters> =>
      engine.stage(
        'search',
        (samples ? 0.5 : 1) / restarts,
        () => {
          const random = new Random(seed, restart);
          return searchSample(input, drawSample(all, sampleSize, random, known), k, maxIterations, random);
        },
        10,
      );
    let best = await search(0);
    for (let restart = 1; restart < restarts; restart++) {
      const found = await search(restart, best);
      if (found.cost < best.cost) best = found;
    }
    if (samples) {
      const polish = async (): Promise<MedoidClusters> => {
        const rules = { weights, maxIterations, tolerance, candidates: POLISH_CANDIDATES };
        const { medoids } = await alternateMedoids(engine, points, best.medoids, rules);
        return assignToMedoids(engine, points, medoids.sort(), weights);
      };
      best = await engine.stage('polish', 0.5, polish, 10);
    }

    const { labels, medoids, cost } = best;
    const centers = selectRows(points, medoids);
    return {
      labels,
      clusterCount: k,
      medoids,
      centers: toCallerCoordinates(frame, centers.data),
      cost,
      model: exemplarModel(frame, centers, Int32Array.from(sequence(k)), k),
    };
  },
});

import { optionError } from '../../../data/errors.ts';
import { SCALES } from '../../../data/frame.ts';
import { METRICS } from '../../../data/metric.ts';
import { kOption, scaleOption } from '../../../define/common-options.ts';
import { choice, flag, integer, number, type Resolved } from '../../../define/options.ts';
import { USUAL_TRIES } from '../../../stages/peak-search/search.ts';

export const ldpsOptions = {
  k: kOption,
  variant: choice(['means', 'medoids', 'seeds'], {
    default: 'means',
    help: `What follows the search; with 'seeds', each point just goes to its nearest peak`,
  }),
  bandwidth: number({
    min: 1e-6,
    max: 1,
    help: `The Gaussian's deviation, as a share of the diameter; searched if not given`,
  }),
  relativeRadius: number({
    formerly: 'radius',
    above: 0,
    max: 1,
    help: 'How far a peak must be from denser points, as a share of the diameter; searched if not given',
  }),
  densityPower: number({
    default: 1,
    above: 0,
    below: Infinity,
    help: 'Raises the density to this power; 0.25 suits peaks of very unequal height',
  }),
  restarts: integer({
    formerly: 'tries',
    default: USUAL_TRIES,
    min: 1,
    help: 'Different sets of seeds to refine, of which the best is kept',
  }),
  outlierThreshold: number({
    min: 0,
    max: 1,
    help: 'Points of a higher outlier score get −1; 0.95 is usual',
  }),
  metric: choice(['geodesic', ...METRICS], {
    help: `For 'medoids', where it is 'geodesic' by default: the shortest path through near neighbours`,
  }),
  neighbors: integer({
    min: 1,
    max: 256,
    help: `For 'geodesic': the neighbours that each point is joined to; 5 by default`,
  }),
  precomputed: flag(
    `For 'medoids': the input is a symmetric matrix of dissimilarities, not points, and is not scaled`,
  ),
  sampleSize: integer({
    min: 1,
    help: `The most points in the search; by default 20,000, or 4,096 for 'medoids', or 10 k if that is more`,
  }),
  maxIterations: integer({
    min: 0,
    help: `The most rounds of one run; by default 300, or 100 for 'medoids'`,
  }),
  scale: choice(SCALES, { default: 'minmax', help: scaleOption.help }),
};
export type LdpsOptions = Resolved<typeof ldpsOptions>;

/** The dissimilarity that the options ask for, if they agree. */
export function dissimilarityOf({
  variant,
  metric,
  precomputed,
}: LdpsOptions): 'given' | 'geodesic' | 'metric' {
  if (variant !== 'medoids') {
    if (precomputed) throw optionError('precomputed', `needs "variant" to be 'medoids'`);
    if (metric && metric !== 'euclidean')
      throw optionError('metric', `is '${metric}', which needs "variant" to be 'medoids'`);
    return 'metric';
  }
  if (precomputed && metric) throw optionError('precomputed', 'cannot be given with "metric"');
  if (precomputed) return 'given';
  return metric && metric !== 'geodesic' ? 'metric' : 'geodesic';
}

import { metricOption, seedOption } from '../../../define/common-options.ts';
import { custom, integer, number, type Resolved } from '../../../define/options.ts';
import { cutOptions } from '../../../stages/vat/cut.ts';
import { imageOptions } from '../../../stages/vat/image.ts';
import { maximinCountOption } from '../../../stages/vat/sample.ts';

export const USUAL_CUT_RATIO = 5;

/** Fixed for the life of a stream, and saved with it. */
export const samplingOptions = {
  sampleSize: integer({ default: 200, min: 1, max: 100_000, help: 'About how many points are sampled' }),
  maximinCount: integer({ min: 1, max: 5000, help: maximinCountOption.help }),
  window: integer({ min: 1, help: 'Keeps only this many of the newest points; all, if not given' }),
  metric: metricOption,
  seed: seedOption,
};
export type Sampling = Resolved<typeof samplingOptions> & { readonly maximinCount: number };

/** How the sample is read, which may differ from one snapshot to the next. */
export const viewOptions = {
  cutRatio: custom({
    formerly: 'alpha',
    help: `Cuts every edge longer than this many times the mean, or above the knee; ${USUAL_CUT_RATIO} unless k is given`,
    expects: `a number above 0, or 'knee'`,
    accepts: (value): value is number | 'knee' =>
      value === 'knee' || (typeof value === 'number' && value > 0),
  }),
  k: integer({ min: 1, help: 'Instead of cutRatio: the number of clusters, anomalous ones included' }),
  minClusterSize: cutOptions.minClusterSize,
  anomalyShare: number({
    formerly: 'beta',
    default: 0.02,
    min: 0,
    max: 1,
    help: 'A cluster with less than this share of the sample is anomalous',
  }),
  ...imageOptions,
};
export type View = Resolved<typeof viewOptions>;

import { optionError } from '../../data/errors.ts';
import { metricOption } from '../../define/common-options.ts';
import { choice, flag, integer, number, type Resolved } from '../../define/options.ts';

export const dunnOptions = {
  method: choice(['exact', 'alpha', 'alphaN', 'i', 'in', 'qms', 'beps'], {
    default: 'exact',
    help: 'Measures all points, or one of six kinds of skeleton of each cluster',
  }),
  between: integer({ default: 1, min: 1, max: 6, help: 'Which measure of the gap between two clusters' }),
  within: integer({ default: 1, min: 1, max: 3, help: 'Which measure of the width of a cluster' }),
  count: integer({ min: 2, help: 'Skeleton points in each cluster; 200 by default' }),
  share: number({
    formerly: 'alpha',
    above: 0,
    max: 1,
    help: 'Instead of count: that number as a share of all points',
  }),
  perCluster: flag(`Takes "share" as a share of each cluster's own points`),
  maxIterations: integer({ default: 500, min: 2, help: `For 'i' and 'in': the most rounds` }),
  tolerance: number({
    default: 0.001,
    min: 0,
    help: `For 'i' and 'in': a change by at most this share counts as none`,
  }),
  patience: integer({
    default: 30,
    min: 1,
    help: `For 'i' and 'in': stops after this many rounds with no change`,
  }),
  neighbors: integer({ min: 1, help: `By default 5 for 'qms', and 5 ln n for 'beps'` }),
  refine: flag(`Improves an estimate of Dunn's original index by short searches of all points`, true),
  details: flag('Gives an object with the parts of the index, not a number'),
  metric: metricOption,
};
export type DunnOptions = Resolved<typeof dunnOptions>;

const USUAL_COUNT = 200;

export function checkDunnOptions(options: DunnOptions): void {
  const { method, between, within, count, share, perCluster, metric } = options;
  if ((method === 'i' || method === 'in') && (between > 2 || within > 1))
    throw optionError('method', `is '${method}', which needs "between" to be 1 or 2 and "within" to be 1`);
  if (count !== undefined && share !== undefined) throw optionError('share', 'cannot be given with "count"');
  if (perCluster && share === undefined) throw optionError('perCluster', 'needs "share"');
  if ((metric === 'cosine' || metric === 'haversine') && (between === 4 || between === 5 || within === 3)) {
    const advice = 'Use 1, 2, 3 or 6 for "between", and 1 or 2 for "within"';
    throw optionError('metric', `is '${metric}', under which a cluster has no mean. ${advice}`);
  }
}

export function skeletonSize({ count, share, perCluster }: DunnOptions, size: number, total: number): number {
  if (share === undefined) return Math.min(size, count ?? USUAL_COUNT);
  return Math.min(size, Math.max(2, Math.ceil(share * (perCluster ? size : total))));
}

import type { Engine } from '../../backend/engine.ts';
import { prefersTree } from '../../backend/tree/layout.ts';
import { meetings } from '../../backend/workload.ts';
import type { Points } from '../../data/rows.ts';
import type { WithCommon } from '../../define/function.ts';
import type { Given } from '../../define/options.ts';
import { sequence } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import type { Labels } from '../contingency.ts';
import { type Clustered, defineScore, refuseAllPairs, type Score } from '../point-score.ts';
import { boundarySkeleton } from './boundary.ts';
import { CLOSEST, type Extreme, hopFrom, SEARCH_COUNT, WIDEST } from './extremes.ts';
import { diameterOf, dunnRatio, type Measured, separationOf, subset } from './measure.ts';
import { checkDunnOptions, type DunnOptions, dunnOptions } from './options.ts';
import { fixedSkeleton, growingSkeleton, type Skeleton } from './skeletons.ts';

export interface DunnDetails {
  /** The index: `separation` over `diameter`. */
  readonly value: number;
  /** The smallest gap between two clusters. */
  readonly separation: number;
  /** The greatest width of a cluster. */
  readonly diameter: number;
  /** Whether every point was measured. */
  readonly exact: boolean;
  /** The rows that are `separation` apart, with `between: 1`. */
  readonly closestPair?: number[];
  /** The rows that are `diameter` apart, with `within: 1`. */
  readonly widestPair?: number[];
  /** The rows that an estimate was made from. */
  readonly skeleton?: Int32Array;
  /** For 'i' and 'in': the last round. */
  readonly rounds?: number;
  /** For 'i' and 'in': the estimate after each round from the second. */
  readonly trace?: number[];
}

function report(clustered: Clustered, gap: Measured, width: Measured): DunnDetails {
  const rowsOf = ({ from, to }: Measured): number[] | undefined =>
    from === undefined || to === undefined
      ? undefined
      : [clustered.rows[Math.min(from, to)], clustered.rows[Math.max(from, to)]];
  const closestPair = rowsOf(gap);
  // So small a distance can lose several digits to the rounding of its ends.
  const separation =
    (closestPair && clustered.preciseDistance?.(closestPair[0], closestPair[1])) ?? gap.distance;
  const diameter = width.distance;
  return {
    value: dunnRatio(separation, diameter),
    separation,
    diameter,
    exact: true,
    closestPair,
    widestPair: rowsOf(width),
  };
}

async function measure(
  engine: Engine,
  clustered: Clustered,
  options: DunnOptions,
  share: number,
): Promise<DunnDetails> {
  const { between, within } = options;
  const { points } = clustered;
  const prunes = prefersTree(points.count, points.dims);
  const gapIsCheap = between === 4 || between === 5 || (between === 1 && prunes);
  const widthIsCheap = within === 3 || (within === 1 && prunes);
  if (!gapIsCheap || !widthIsCheap)
    refuseAllPairs('The exact Dunn index', points, `method: 'alphaN' with a small "count"`);
  const gap = await engine.stage('separation', share / 2, () => separationOf(engine, clustered, between), 4);
  const width = await engine.stage('diameter', share / 2, () => diameterOf(engine, clustered, within), 4);
  return report(clustered, gap, width);
}

/** Searches all points, from those of the skeleton that have the most extreme partners in it. */
async function refine(engine: Engine, clustered: Clustered, chosen: Uint32Array): Promise<DunnDetails> {
  const skeleton = subset(clustered, chosen);
  const search = async (extreme: Extreme): Promise<Measured> => {
    const { distances } = await extreme.partners(engine, skeleton, sequence(chosen.length));
    const starts = extreme.bestFirst(distances).subarray(0, SEARCH_COUNT);
    return hopFrom(
      engine,
      clustered,
      extreme,
      starts.map((place) => chosen[place]),
    );
  };
  return report(clustered, await search(CLOSEST), await search(WIDEST));
}

async function findSkeleton(
  engine: Engine,
  clustered: Clustered,
  options: DunnOptions,
  seed: number,
): Promise<Skeleton> {
  const { method } = options;
  if (method === 'qms' || method === 'beps')
    return { chosen: await boundarySkeleton(engine, clustered, options) };
  const build = method === 'i' || method === 'in' ? growingSkeleton : fixedSkeleton;
  return build(engine, clustered, options, new Random(seed));
}

async function dunnDetails(
  engine: Engine,
  clustered: Clustered,
  options: DunnOptions,
  seed: number,
): Promise<DunnDetails> {
  const { method, between, within } = options;
  const needsOnlyMeans = (between === 4 || between === 5) && within === 3;
  if (method === 'exact' || needsOnlyMeans) return measure(engine, clustered, options, 1);
  const { chosen, trace } = await engine.stage('skeleton', 0.6, () =>
    findSkeleton(engine, clustered, options, seed),
  );
  const estimate =
    options.refine && between === 1 && within === 1
      ? await engine.stage('refine', 0.4, () => refine(engine, clustered, chosen), 12)
      : await measure(engine, subset(clustered, chosen), options, 0.4);
  return {
    ...estimate,
    exact: chosen.length === clustered.points.count,
    skeleton: Int32Array.from(chosen, (point) => clustered.rows[point]),
    rounds: trace && trace.length + 1,
    trace,
  };
}

type Options = Given<WithCommon<typeof dunnOptions>>;

export interface DunnIndex {
  (points: Points, labels: Labels, options: Options & { details: true }): Promise<DunnDetails>;
  (points: Points, labels: Labels, options?: Options & { details?: false }): Promise<number>;
  (points: Points, labels: Labels, options?: Options): Promise<number | DunnDetails>;
  readonly definition: Score<typeof dunnOptions>['definition'];
}

/** @see J. Bezdek and N. Pal, "Some new indexes of cluster validity", IEEE Transactions on Systems, Man, and Cybernetics B 28, 1998 */
export const dunnIndex = defineScore({
  name: 'dunnIndex',
  summary: 'The smallest gap between clusters over the greatest width of one; higher is better',
  options: dunnOptions,
  workload: (points, { method }) => [method === 'exact' ? meetings(points) : meetings(points, 10, 50)],
  async run(engine, clustered, options) {
    checkDunnOptions(options);
    const details = await dunnDetails(engine, clustered, options, options.seed);
    return options.details ? details : details.value;
  },
}) as DunnIndex;

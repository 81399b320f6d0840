import { hostSteps, meetings } from '../../backend/workload.ts';
import { optionError } from '../../data/errors.ts';
import { perPoint } from '../../data/prepare.ts';
import { isNumberList } from '../../data/rows.ts';
import type { Input } from '../../define/function.ts';
import { defineMethod, shortfallWarnings } from '../../define/method.ts';
import { choice, custom, integer, number } from '../../define/options.ts';
import { range } from '../../math/statistics.ts';
import { normalized, times } from '../../math/vector.ts';
import { affordableCovariances } from '../../stages/divisive/axes.ts';
import {
  describeDivision,
  divideByHyperplanes,
  type HyperplaneTree,
  rootProjection,
} from '../../stages/divisive/hyperplane-tree.ts';
import type { Leaf } from '../../stages/divisive/leaf.ts';
import { survey } from '../../stages/divisive/survey.ts';
import { leastDensityCut, type MdhSettings, type MdhSplit } from './mdh-split.ts';

export interface MdhClustering extends HyperplaneTree<MdhSplit> {
  /** Each point's signed distance from the first hyperplane. */
  readonly projection: Float64Array;
}

const MAX_OFFSETS = [0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const PENALTIES = [0.1, 1, 10];
const SMALL_LEAF = 10;

function stagesOption(formerly: string, help: string, most: number) {
  return custom({
    formerly,
    help,
    expects: `a list of numbers from 0 to ${most}`,
    accepts: (value): value is ArrayLike<number> =>
      isNumberList(value) &&
      value.length > 0 &&
      Array.from(value).every((entry) => entry >= 0 && entry <= most),
  });
}

function readStarts({ frame: { spread } }: Input, starts: readonly ArrayLike<number>[]): Float64Array[] {
  return starts.map((start, row) => {
    if (start.length !== spread.length)
      throw optionError(
        'starts',
        `has ${start.length} numbers in row ${row}, but there are ${spread.length} columns`,
      );
    const direction = spread.map((factor, column) => factor * start[column]);
    const [low, high] = range(direction);
    if (!direction.every(Number.isFinite) || (low === 0 && high === 0))
      throw optionError('starts', `is no direction in row ${row}: give finite numbers, not all zero`);
    return normalized(times(direction, 1 / Math.max(-low, high)));
  });
}

function readKnown(input: Input, given: ArrayLike<number>, k: number): Float64Array {
  if (k !== 2) throw optionError('known', `gives two classes, but "k" is ${k}: leave "k" out`);
  const known = perPoint(input, 'known', given);
  const stray = known.findIndex((side) => side !== 0 && Math.abs(side) !== 1);
  if (stray >= 0)
    throw optionError(
      'known',
      `is ${known[stray]} in row ${input.kept[stray]}: give -1, 1, or 0 for unknown`,
    );
  if (!known.includes(-1) || !known.includes(1))
    throw optionError('known', 'needs at least one -1 and one 1');
  return known;
}

export const mdh = defineMethod({
  name: 'mdh',
  summary: 'Cuts each cluster by the hyperplane that crosses the least density',
  citation:
    'N. G. Pavlidis, D. P. Hofmeyr and S. K. Tasoulis, "Minimum Density Hyperplanes", Journal of Machine Learning Research 17, 2016',
  options: {
    k: integer({ min: 1, help: 'Number of clusters; by default 2, which is one hyperplane' }),
    bandwidth: number({
      above: 0,
      help: `The kernel's width; by default it follows each leaf's spread and size`,
    }),
    bandwidthScale: number({
      default: 1,
      above: 0,
      help: 'Multiplies the bandwidth; less tends to the widest margin',
    }),
    maxOffsets: stagesOption(
      'alphas',
      'How far the plane may be from the mean, in standard deviations, stage by stage; by default 0.01, then 0.1 to 0.9 by tenths',
      10,
    ),
    starts: custom({
      help: 'Normals to start from, beside the first two principal axes',
      expects: 'a list of directions, each a list of numbers',
      accepts: (value): value is ArrayLike<number>[] =>
        Array.isArray(value) && Array.from(value).every(isNumberList),
    }),
    maxIterations: integer({ default: 50, min: 0, help: 'The most steps of one stage' }),
    tolerance: number({
      default: 1e-5,
      min: 0,
      help: 'Ends a stage when the logarithm of the density falls by less',
    }),
    splitOrder: choice(['size', 'depth'], {
      default: 'size',
      help: 'Of the leaves with a valley, the one to split next: the largest, or that of the deepest',
    }),
    minClusterSize: integer({
      formerly: 'minSize',
      min: 2,
      help: 'Leaves of fewer points are never split; by default those under 10 are split only if no other can be',
    }),
    known: custom({
      help: 'For two classes of which some points are known: −1, 1, or 0 for unknown',
      expects: 'a list with one number for each row',
      accepts: isNumberList,
    }),
    penalties: stagesOption(
      'gammas',
      'Weights of the penalty on known points, stage by stage; by default 0.1, 1 and 10',
      1e12,
    ),
  },
  rowFields: { projection: 'perPoint' },
  workload: (points, { k = 2 }) => [meetings(points, 12, 140 * k), hostSteps(points, 2000)],
  async run(input, options): Promise<MdhClustering> {
    const { engine } = input;
    const { k = 2, minClusterSize } = options;
    const settings: MdhSettings = {
      ...options,
      maxOffsets: Array.from(options.maxOffsets ?? MAX_OFFSETS),
      penalties: Array.from(options.penalties ?? PENALTIES),
      starts: readStarts(input, options.starts ?? []),
      known: options.known && readKnown(input, options.known, k),
      minClusterSize: minClusterSize ?? SMALL_LEAF,
      warn: (message) => engine.warn(message),
    };
    const propose = async (leaves: readonly Leaf[]) => {
      const large = leaves.filter(({ rows }) => rows.length >= (minClusterSize ?? 0));
      const covariances = await affordableCovariances(engine, large);
      const cuts = await survey(engine, large, (leaf, group, at) =>
        leastDensityCut(leaf, group, covariances[at], settings),
      );
      const cutOf = new Map(large.map((leaf, at) => [leaf, cuts[at]]));
      return leaves.map((leaf) => cutOf.get(leaf));
    };
    const supervised = settings.known !== undefined;
    const found = describeDivision(input, await divideByHyperplanes(input, { propose }, k), supervised);
    for (const warning of shortfallWarnings(k, found.clusterCount)) engine.warn(warning);
    const flat = found.splits.filter(({ depth }) => depth === 0).length;
    if (flat > 0 && !supervised)
      engine.warn(
        `For ${flat} of ${found.splits.length} splits there was no valley in the density to cut at.`,
      );
    return { ...found, projection: rootProjection(input, found.model) };
  },
});

import type { Engine } from '../../../backend/engine.ts';
import { weightedMoments } from '../../../backend/passes/linear/moments.ts';
import { meetings } from '../../../backend/workload.ts';
import { countDistinct } from '../../../data/copies.ts';
import { optionError } from '../../../data/errors.ts';
import { toCallerCoordinates } from '../../../data/frame.ts';
import { refuseAbove, requireRoom } from '../../../data/limits.ts';
import type { PointSet } from '../../../data/point-set.ts';
import { kOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { defineModelFunction } from '../../../define/model-function.ts';
import { choice, integer, number, type Resolved } from '../../../define/options.ts';
import { clusterSizes } from '../../../math/labels.ts';
import { pickRows } from '../../../math/matrix.ts';
import { ascendingOrder, ranksOf } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { sum } from '../../../math/statistics.ts';
import { ballotsOf, countTally, pointsSeenBy, pollVoters, type VoteModel } from '../../../models/votes.ts';
import { fitFuzzy } from '../../../stages/mixture/fuzzy.ts';
import { bestRestart } from '../../../stages/mixture/soft-clusters.ts';
import { sparseProjection } from '../../../stages/reduce/projection.ts';
import { Agreement } from './agreement.ts';
import { judge } from './validity.ts';

interface Member {
  /** Its best number of clusters. */
  readonly k: number;
  /** Its score by the option `index`. Only 'pcr' is better when higher. */
  readonly index: number;
  /** Its place among the partitions, 0 for the best. */
  readonly rank: number;
}

interface Consensus extends Clustering {
  /** For each row, its cluster from 0 to clusterCount − 1, or −1 for noise. */
  readonly labels: Int32Array<ArrayBuffer>;
  /** Flat: for each row, its membership at each centre. They sum to 1, and the label is the greatest. */
  readonly memberships: Float32Array<ArrayBuffer>;
  /** The means of the points in all their columns, weighted by membership to the power `fuzziness`. */
  readonly centers: number[][];
  /** The partition of each projection. */
  readonly members: Member[];
}

const schema = {
  k: kOption,
  minClusters: integer({
    formerly: 'cMin',
    default: 2,
    min: 2,
    help: 'Without k, the fewest clusters that are tried',
  }),
  maxClusters: integer({
    formerly: 'cMax',
    default: 8,
    min: 2,
    help: 'Without k, the most clusters that are tried',
  }),
  dims: integer({
    formerly: 'dimension',
    default: 50,
    min: 1,
    help: 'Columns of a projection; narrower points stay as they are',
  }),
  projections: integer({ default: 30, min: 1, max: 10_000, help: 'Partitions that are averaged' }),
  fuzziness: number({ default: 1.2, above: 1, max: 10, help: 'The exponent m; few columns can take 2' }),
  index: choice(['peb', 'pcr', 'xb', 'sc'], {
    default: 'peb',
    help: 'Ranks partitions: by entropy, partition coefficient, Xie-Beni index or partition index',
  }),
  maxIterations: integer({ default: 100, min: 1, help: 'Most rounds of a run of fuzzy c-means' }),
  tolerance: number({
    default: 1e-4,
    min: 0,
    help: `A run stops when no point's greatest membership changes by more`,
  }),
  metric: choice(['euclidean', 'cosine'], {
    default: 'euclidean',
    help: 'Cosine scales each row to length 1',
  }),
};
type Options = Resolved<typeof schema>;

/** Multiply-adds in one round of all runs together. Beyond this, a fit takes hours. */
const MOST_PRODUCTS = 2e11;

/** The numbers of clusters to try, lowered to the places that there are. */
function countsToTry(points: PointSet, { k, minClusters, maxClusters }: Options): number[] {
  if (k === undefined && minClusters > maxClusters)
    throw optionError('minClusters', `is ${minClusters}, which is above "maxClusters" (${maxClusters})`);
  const most = Math.min(k ?? maxClusters, countDistinct(points));
  const fewest = Math.min(k ?? minClusters, most);
  return Array.from({ length: most - fewest + 1 }, (_, step) => fewest + step);
}

/** The best fuzzy partition of one random projection. */
async function fitMember(
  engine: Engine,
  points: PointSet,
  counts: number[],
  options: Options,
  random: Random,
) {
  const { dims, fuzziness, maxIterations, tolerance } = options;
  const axes = points.dims > dims ? sparseProjection(random, points.dims, dims, 1).axes : undefined;
  const seen = await engine.stage('project', 0.1, () => pointsSeenBy(engine, points, axes));
  let tried = 0;
  const fitNext = async () => {
    const settings = { k: counts[tried++], fuzziness, maxIterations, tolerance, random };
    const fit = await fitFuzzy(engine, seen, settings);
    const voter = { ...(axes && { axes }), centers: fit.centers, fuzziness };
    return { voter, ...(await judge(engine, seen, fit, options.index)) };
  };
  return bestRestart(engine, counts.length, fitNext, ({ cost }) => cost);
}

/** The clusters that win a point come first, so that labels have no gaps. */
function winnersFirst(tally: Float64Array, width: number) {
  const sizes = clusterSizes({ labels: countTally(tally, width).labels, clusterCount: width });
  const order = ascendingOrder(Float64Array.from(sizes, (size) => Number(size === 0)));
  const clusterCount = sizes.filter((size) => size > 0).length;
  const ordered =
    clusterCount < width ? tally.map((_, at) => tally[at - (at % width) + order[at % width]]) : tally;
  return { order, clusterCount, ...countTally(ordered, width, clusterCount) };
}

async function fuzzyMeans(engine: Engine, points: PointSet, memberships: Float32Array, fuzziness: number) {
  const request = {
    centers: new Float32Array((memberships.length / points.count) * points.dims),
    covariance: 'diagonal',
    memberships: memberships.map((share) => share ** fuzziness),
  } as const;
  return (await weightedMoments(engine, points, request)).means;
}

const method = defineMethod({
  name: 'cafcm',
  summary: 'Soft clusters in many columns: fuzzy c-means in random projections, aligned and averaged',
  citation:
    'P. Rathore, J. C. Bezdek, S. M. Erfani, S. Rajasegarar and M. Palaniswami, "Ensemble fuzzy clustering using cumulative aggregation on random projections", IEEE Transactions on Fuzzy Systems, 2018',
  options: schema,
  rowFields: { memberships: 'perPoint' },
  workload: (points, { k, projections, dims }) => [
    meetings({ ...points, dims: Math.min(points.dims, dims) }, 9 * (k ?? 35), 50 * projections),
  ],
  async run({ engine, points, frame }, options): Promise<Consensus> {
    const counts = countsToTry(points, options);
    const size = counts.at(-1) === 1 ? 1 : options.projections;
    const products = size * sum(counts) * Math.min(points.dims, options.dims);
    refuseAbove('cafcm', points.count, MOST_PRODUCTS / products, 'fuzzyCMeans, or fewer "projections"');
    requireRoom('The memberships', 8 * points.count * counts[counts.length - 1], 'Use fuzzyCMeans.');

    const members: Awaited<ReturnType<typeof fitMember>>[] = [];
    for (let member = 0; member < size; member++) {
      const fit = () => fitMember(engine, points, counts, options, new Random(options.seed, member));
      members.push(await engine.stage('partitions', 0.85 / size, fit));
    }
    const ranking = ascendingOrder(Float64Array.from(members, ({ cost }) => cost));
    const ranked = Array.from(ranking, (member) => members[member]);
    const width = ranked[0].clusterCount;
    const agreement = new Agreement(points.count, width);
    for (const { voter } of ranked) {
      const vote = async () => agreement.add(await ballotsOf(engine, points, voter));
      await engine.stage('votes', 0.13 / size, vote, 2);
    }

    const { labels, clusterCount, memberships, order } = winnersFirst(agreement.tally, width);
    const means = await engine.stage('centers', 0.02, () =>
      fuzzyMeans(engine, points, memberships, options.fuzziness),
    );
    const voters = ranked.map(({ voter }, rank) => ({
      ...voter,
      vote: pickRows(agreement.votes[rank], width, order),
    }));
    const model: VoteModel = { kind: 'votes', frame, clusterCount, width, voters };
    const ranks = ranksOf(ranking);
    return {
      labels,
      clusterCount,
      memberships,
      centers: toCallerCoordinates(frame, means),
      members: members.map(({ clusterCount: k, index }, member) => ({ k, index, rank: ranks[member] })),
      model,
    };
  },
});

export const cafcm = /* @__PURE__ */ Object.assign(method, {
  /** The labels and memberships of new points. */
  memberships: defineModelFunction('cafcm.memberships', 'votes', pollVoters),
});

import type { Engine } from '../../../backend/engine.ts';
import { hostSteps, lloydRuns } from '../../../backend/workload.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, selectRows, varyingColumns } from '../../../data/point-set.ts';
import { restoreRows } from '../../../data/restore.ts';
import { kOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, flag, integer, number, type Resolved } from '../../../define/options.ts';
import { cutToCount } from '../../../hierarchy/cuts.ts';
import { publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { meansByLabel } from '../../../math/cluster-statistics.ts';
import type { Partition } from '../../../math/labels.ts';
import { sequence } from '../../../math/order.ts';
import { Random } from '../../../math/random.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { stoppingOptions } from '../../../stages/k-means/options.ts';
import { linkCentroids } from '../../../stages/trees/linkage-ward.ts';
import { consensus } from './consensus.ts';
import { groupMedoids, MEDOID_RULES, type MedoidRule } from './group-medoids.ts';

interface Level {
  /** The row of each node's medoid, ascending. */
  readonly medoids: Int32Array;
  /** The points under each node. */
  readonly sizes: Uint32Array;
  /** For each node of the level below, or each row if this is the first, its node here. */
  readonly parents: Int32Array;
}

export interface Cohirf extends Clustering {
  /** The row that stands for each cluster. */
  readonly medoids: Int32Array;
  /** The levels of the hierarchy, from the finest up. */
  readonly levels: Level[];
  /** Ward's merges of the last level's nodes. */
  readonly tree: Tree;
}

const BASE_CLUSTERS = 3;
const RBF_SAMPLE = 1000;
/** Pairs times columns that the kernel medoid can sum with no cap. */
const MOST_RBF_PRODUCTS = 1e13;

const options = {
  k: kOption,
  features: integer({ default: 30, min: 1, help: 'Columns that each k-means run sees' }),
  repetitions: integer({ default: 8, min: 1, max: 10_000, help: 'k-means runs at each level' }),
  baseClusters: integer({ min: 2, help: 'Centres in each run; by default k, or else 3' }),
  medoid: choice(MEDOID_RULES, {
    default: 'cosine',
    help: `A group's member of least cosine distance to the others, of greatest kernel sum, or nearest to their mean`,
  }),
  medoidSample: integer({
    min: 0,
    help: `The most members that are examined for a medoid, 0 for all; by default 1000 for 'rbf', else all`,
  }),
  gamma: number({
    above: 0,
    help: `For 'rbf', the kernel is exp(−gamma × distance²); by default 1 / columns`,
  }),
  weighted: flag('A medoid counts for all the points under it; false is the published method', true),
  projection: choice(['features', 'gaussian'], {
    default: 'features',
    help: 'Each run sees random columns, or a Gaussian random projection',
  }),
  ...stoppingOptions,
};
type Options = Resolved<typeof options> & { readonly seed: number };

/** The nodes of a level, as the next level sees them. */
interface Nodes extends Omit<Level, 'parents'> {
  readonly points: PointSet;
}

function weightsOf({ sizes }: Nodes, { weighted }: Options): Float64Array | undefined {
  return weighted ? new Float64Array(sizes) : undefined;
}

/** The level whose nodes are the groups, each in the place of its `chosen` member. */
function levelAbove(below: Nodes, groups: Partition, chosen: Int32Array): Level {
  const ascending = chosen.toSorted();
  const nodeOf = new Int32Array(groups.clusterCount);
  for (const [node, member] of ascending.entries()) nodeOf[groups.labels[member]] = node;
  const parents = groups.labels.map((group) => nodeOf[group]);
  const sizes = new Uint32Array(chosen.length);
  for (let member = 0; member < parents.length; member++) sizes[parents[member]] += below.sizes[member];
  return { medoids: ascending.map((member) => below.medoids[member]), sizes, parents };
}

/** Replaces groups by their medoids until a level merges nothing. */
async function climb(
  engine: Engine,
  points: PointSet,
  columns: Uint32Array,
  rule: MedoidRule,
  given: Options,
) {
  const { seed, repetitions, projection, features, maxIterations, tolerance } = given;
  const k = given.baseClusters ?? given.k ?? BASE_CLUSTERS;
  const levels: Level[] = [];
  let top: Nodes = {
    points,
    medoids: new Int32Array(sequence(points.count)),
    sizes: new Uint32Array(points.count).fill(1),
  };
  while (top.points.count > 1) {
    const first = levels.length === 0;
    const weights = first ? undefined : weightsOf(top, given);
    const randoms = Array.from(
      { length: repetitions },
      (_, repetition) => new Random(seed, levels.length, repetition),
    );
    const settings = { k, maxIterations, tolerance, weights, strictBackend: first };
    // Only the first level is large.
    const groups = await engine.stage(
      'consensus',
      first ? 0.75 : 0.02,
      () => consensus(engine, top.points, randoms, { projection, features, columns }, settings),
      2,
    );
    if (groups.clusterCount === top.points.count) break;
    const chosen = await engine.stage(
      'medoids',
      first ? 0.1 : 0.01,
      () =>
        groupMedoids(engine, top.points, groups, rule, new Random(seed, levels.length, repetitions), weights),
      groups.clusterCount,
    );
    const level = levelAbove(top, groups, chosen);
    levels.push(level);
    top = { ...level, points: selectRows(points, level.medoids) };
  }
  return { levels, top };
}

export const cohirf = defineMethod({
  name: 'cohirf',
  summary: 'Merges the points that k-means keeps together on every random subset of columns, level by level',
  citation:
    'B. Belucci, K. Lounici and K. Meziani, "CoHiRF: A Scalable and Interpretable Clustering Framework for High-Dimensional Data", arXiv, 2025',
  options,
  rowFields: { medoids: 'rows' },
  workload: (points, { k, repetitions }) => [lloydRuns(points, k, repetitions), hostSteps(points, 1000)],
  async run(input, given): Promise<Cohirf> {
    const { engine, points, frame } = input;
    const { k, medoid, medoidSample: sampleSize = medoid === 'rbf' ? RBF_SAMPLE : 0 } = given;
    if (medoid === 'rbf') {
      const examined = Math.min(sampleSize || Infinity, points.count);
      refuseAbove(
        `cohirf's 'rbf' medoid`,
        examined,
        Math.sqrt(MOST_RBF_PRODUCTS / points.dims),
        `a smaller "medoidSample", or medoid: 'cosine'`,
      );
    }
    const varying = varyingColumns(points);
    const columns = varying.length > 0 ? varying : sequence(1);
    const origin = meansByLabel(points, { labels: new Int32Array(points.count), clusterCount: 1 });
    const rule = { medoid, sampleSize, gamma: given.gamma ?? 1 / columns.length, origin };
    const { levels, top } = await climb(engine, points, columns, rule, given);

    return engine.stage('merges', 0.05, async () => {
      const leaves = levels.reduce<Int32Array>(
        (nodes, { parents }) => nodes.map((node) => parents[node]),
        new Int32Array(sequence(points.count)),
      );
      const means = meansByLabel(points, { labels: leaves, clusterCount: top.sizes.length });
      const merges = await linkCentroids(engine, means, points.dims, top.sizes);
      const { labels, clusterCount } = cutToCount({ merges, leaves }, k ?? Infinity);
      const merged = { labels: top.medoids.map((row) => labels[row]), clusterCount };
      const chosen = await groupMedoids(
        engine,
        top.points,
        merged,
        rule,
        new Random(given.seed),
        weightsOf(top, given),
      );
      const exemplars = (levels[0] ?? top).medoids;
      return {
        labels,
        clusterCount,
        medoids: chosen.map((node) => top.medoids[node]),
        levels: levels.map((level, height) =>
          restoreRows(
            level,
            height === 0 ? { medoids: 'rows', parents: 'perPoint' } : { medoids: 'rows' },
            input,
          ),
        ),
        tree: publicTree(input, merges, leaves),
        model: exemplarModel(
          frame,
          selectRows(points, exemplars),
          exemplars.map((row) => labels[row]),
          clusterCount,
        ),
      };
    });
  },
});

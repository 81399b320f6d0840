import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { hostSteps, meetings, sampled } from '../../../backend/workload.ts';
import { countDistinct, firstCopies } from '../../../data/copies.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { sampleRows } from '../../../data/point-set.ts';
import { kOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, flag, integer, number, type Option } from '../../../define/options.ts';
import { cutToCount } from '../../../hierarchy/cuts.ts';
import { mergesOfEdges, publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { numberGroups } from '../../../math/labels.ts';
import { Random } from '../../../math/random.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { minimumSpanningTree } from '../../../stages/trees/spanning-tree.ts';
import { estimateCount, growAndPrune } from './consensus.ts';
import { ensembleLabels } from './ensemble.ts';
import { groupSignatures, hammingTree } from './signatures.ts';

export interface ShcClustering extends Clustering {
  /** Its leaves are the groups that no member splits, and a height counts the members that do. */
  readonly tree: Tree;
  /** Branches after growing, before the minor ones are pruned. */
  readonly grownCount: number;
  /** 1 for a row of a minor branch: a likely outlier. */
  readonly minor: Uint8Array;
  /** May end in a half. */
  readonly estimatedK: number;
  /** The two longest stretches of height with no merge. */
  readonly lifetimes: number[];
}

const FEWEST_POINTS = 12;
const LARGE_ABOVE = 1500;

/** The paper's settings, and those that keep members from only peeling off outliers in large data. */
function defaultsFor(large: boolean, k = 1) {
  return large
    ? ({
        sampleSize: 5000,
        mostRows: 50_000,
        maxClusters: Math.max(100, 2 * k),
        mostCells: Math.max(300, 6 * k),
        minorShare: Math.min(0.05, 0.25 / k),
        grow: 'deep',
      } as const)
    : ({
        sampleSize: Infinity,
        mostRows: 10_000,
        maxClusters: Math.max(25, 2 * k),
        mostCells: Infinity,
        minorShare: 0.05,
        grow: 'mean',
      } as const);
}

/** The labels of an ensemble whose members all keep each distinct point apart. */
function placeLabels(places: Int32Array, members: number): Float32Array {
  return new Float32Array(places.length * members).map((_, at) => places[Math.floor(at / members)]);
}

const largeOption: Option<boolean | undefined> = {
  ...flag(`Takes the defaults for large data, as it does by itself above ${LARGE_ABOVE} points`),
  default: undefined,
};

export const shc = defineMethod({
  name: 'shc',
  summary: 'Chains small k-means cells many times over, and groups the points that were seldom apart',
  citation:
    'S. Amiri, B. S. Clarke, J. L. Clarke and H. Koepke, "A General Hybrid Clustering Technique", Journal of Computational and Graphical Statistics, 2019',
  options: {
    k: kOption,
    link: choice(['p20', 'min'], {
      default: 'p20',
      help: 'Two cells are as far apart as a percentile of their distances, or as the least',
    }),
    percentile: number({ default: 0.2, min: 0, max: 1, help: `For 'p20': that percentile, as a share` }),
    members: integer({ default: 200, min: 1, max: 2000, help: 'Clusterings in the ensemble' }),
    large: largeOption,
    maxClusters: integer({
      min: 2,
      help: 'The most clusters of a member; by default 25, or 100 if large, and at least 2k',
    }),
    cells: integer({
      min: 2,
      max: 10_000,
      help: 'Typical number of cells; by default a fifth of the rows, and if large at most max(300, 6k)',
    }),
    minorShare: number({
      formerly: 'alpha',
      above: 0,
      max: 1,
      help: 'A branch with a smaller share of the points is minor; by default 0.05, and if large at most 0.25 / k',
    }),
    grow: choice(['mean', 'deep', 'none'], {
      help: `How far below k branches the tree is cut before pruning; by default 'mean', or 'deep' if large`,
    }),
    sampleSize: integer({
      min: FEWEST_POINTS,
      help: 'Rows that are clustered, which the others follow; by default all, or 5000 if large',
    }),
    maxIterations: integer({ default: 10, min: 0, help: 'The most iterations of one k-means run' }),
  },
  rowFields: { minor: 'perPoint' },
  workload: (points, { members, sampleSize = 5000 }) => [
    meetings(sampled(points, sampleSize), 120 * members, 5),
    hostSteps(sampled(points, sampleSize), 2000 * members),
  ],
  async run(input, options): Promise<ShcClustering> {
    const { engine, points, frame } = input;
    const { members, large = points.count > LARGE_ABOVE } = options;
    const usual = defaultsFor(large, options.k);
    const sample = sampleRows(points, options.sampleSize ?? usual.sampleSize, new Random(options.seed));
    refuseAbove('shc', sample.count, usual.mostRows, `large: true with a lower "sampleSize", or skeleton`);
    // No more distinct points than clusters leave the ensemble nothing to decide.
    const settled = countDistinct(sample) <= (options.k ?? 1);
    const tooFew = sample.count < FEWEST_POINTS && !settled;
    if (tooFew)
      engine.warn(
        `With fewer than ${FEWEST_POINTS} points there are no cells to chain, so this is single linkage.`,
      );
    if (!large && sample.count > LARGE_ABOVE)
      engine.warn(
        `Above ${LARGE_ABOVE} rows the paper's settings are slow, and often split off only outliers.`,
      );
    if (large && options.k === undefined)
      engine.warn(
        'The estimate of k is dependable only for well separated clusters. Give "k" if you know it.',
      );

    const settings = {
      ...options,
      cellBudget: options.cells ? 5 * options.cells : Math.min(sample.count, 5 * usual.mostCells),
      maxClusters: options.maxClusters ?? usual.maxClusters,
    };
    const table = await engine.stage('ensemble', 0.75, async () => {
      if (!settled && !tooFew) return ensembleLabels(engine, sample, settings);
      if (settled) return placeLabels(firstCopies(sample), members);
      const merges = mergesOfEdges(await minimumSpanningTree(engine, sample));
      return placeLabels(cutToCount({ merges }, options.k ?? 1).labels, members);
    });
    const signatures = groupSignatures(table, members);
    const tree = await engine.stage('consensus', 0.1, () => hammingTree(engine, signatures.rows));
    const { estimate, lifetimes } = estimateCount(tree, signatures.sizes);
    const k = options.k ?? Math.max(1, Math.round(estimate));
    const { minorShare = defaultsFor(large, k).minorShare, grow = usual.grow } = options;
    const { groups, minor, grownCount } = await engine.stage('pruning', 0.1, () =>
      growAndPrune(engine, signatures, tree, { k, minorShare, grow }),
    );

    const leaves = await engine.stage('labels', 0.05, async () => {
      if (sample === points) return signatures.ofPoint;
      const { indices } = await findNeighbors(engine, sample, 1, points);
      return indices.map((nearest) => signatures.ofPoint[nearest]);
    });
    const { labels, clusterCount } = numberGroups(leaves.map((leaf) => groups[leaf]));
    const labelOf = new Int32Array(groups.length);
    for (let row = 0; row < points.count; row++) labelOf[leaves[row]] = labels[row];
    const sampleLabels = signatures.ofPoint.map((leaf) => labelOf[leaf]);
    return {
      labels,
      clusterCount,
      tree: publicTree(input, mergesOfEdges(tree), leaves),
      grownCount,
      minor: new Uint8Array(points.count).map((_, row) => minor[leaves[row]]),
      estimatedK: estimate,
      lifetimes,
      model: exemplarModel(frame, sample, sampleLabels, clusterCount),
    };
  },
});

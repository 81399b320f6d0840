import type { Engine } from '../../backend/engine.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import { hostSteps, meetings, sampled } from '../../backend/workload.ts';
import { toCallerCoordinates } from '../../data/frame.ts';
import { refuseAbove } from '../../data/limits.ts';
import { type PointSet, pointSet, selectRows } from '../../data/point-set.ts';
import { kOption } from '../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../define/method.ts';
import { choice, integer, number } from '../../define/options.ts';
import { publicTree, type Tree } from '../../hierarchy/tree.ts';
import { numberGroups } from '../../math/labels.ts';
import { sequence } from '../../math/order.ts';
import { Random } from '../../math/random.ts';
import { sum } from '../../math/statistics.ts';
import { exemplarModel } from '../../models/exemplars.ts';
import { mergesOf } from '../../stages/divisive/divide.ts';
import { chooseKernels, kernelsAfter, type Peaks, type Plateau, peakCurve } from './error-peaks.ts';
import { meanOfRows, type ReferenceTree, referenceTree } from './reference-splits.ts';

export interface DivfrpClustering extends Clustering {
  /** The mean of each cluster's kernel. */
  readonly centers: number[][];
  /** For each row, 1 if it is in a kernel and 0 if it was peeled off as an outlier. */
  readonly kernel: Uint8Array;
  /** The clusters, as the splits parted them. */
  readonly tree: Tree;
  /** All splits in order. Split i parts `node` into 2i + 1, near the reference row, and 2i + 2; the root is 0. */
  readonly splits: {
    /** The node that is split. */
    node: number;
    /** Its points. */
    size: number;
    /** The points on the side of the reference row. */
    nearSize: number;
    /** The row from which the gap was seen. */
    reference: number;
    /** The fall in error. */
    drop: number;
  }[];
  /** The number of clusters at each ratio that was tried. */
  readonly curve: {
    /** The ratio by which a drop in error must stand out. */
    lambda: number;
    /** The clusters at that ratio. */
    clusterCount: number;
  }[];
  /** The plateaus of `curve`. */
  readonly candidates: Plateau[];
}

const SAMPLE_SIZE = 10_000;
/** The tree takes about points² × (columns + `overhead`) steps: seconds for the first, minutes for the second. */
const STEPS = { byDefault: 4e9, most: 2e11, overhead: 8 };

function rowsOfNode({ nodes, rows }: ReferenceTree, node: number): Uint32Array {
  return rows.subarray(nodes[node].start, nodes[node].start + nodes[node].size);
}

function meansOf(points: PointSet, tree: ReferenceTree, kernels: readonly number[]): Float64Array {
  const means = new Float64Array(kernels.length * points.dims);
  for (const [at, node] of kernels.entries())
    means.set(meanOfRows(points, rowsOfNode(tree, node)), at * points.dims);
  return means;
}

function centersOf(points: PointSet, tree: ReferenceTree, kernels: readonly number[]): PointSet {
  return pointSet(Float32Array.from(meansOf(points, tree, kernels)), points.dims);
}

/** Of the places to roll back to, that whose k largest leaves have their means nearest to the points. */
async function bestKernels(
  engine: Engine,
  points: PointSet,
  tree: ReferenceTree,
  curve: readonly Peaks[],
  k: number,
): Promise<number[]> {
  const splitCounts = curve
    .filter(
      ({ clusterCount }, at) =>
        at === 0 || (clusterCount >= k && clusterCount !== curve[at - 1].clusterCount),
    )
    .map(({ splitCount }) => Math.min(Math.max(splitCount, k - 1), tree.splits.length));
  let best = { kernels: [0], error: Infinity };
  for (const splitCount of new Set(splitCounts)) {
    const kernels = kernelsAfter(tree, splitCount, k);
    const error = sum((await findNeighbors(engine, centersOf(points, tree, kernels), 1, points)).distances);
    if (error < best.error) best = { kernels, error };
  }
  return best.kernels;
}

/** The kernel of each point, or −1. A point outside the sample goes with the nearest in it. */
async function kernelOfEach(
  engine: Engine,
  points: PointSet,
  sample: PointSet,
  tree: ReferenceTree,
  kernels: readonly number[],
): Promise<Int32Array> {
  const kernelOf = new Int32Array(sample.count).fill(-1);
  for (const [at, node] of kernels.entries()) for (const row of rowsOfNode(tree, node)) kernelOf[row] = at;
  if (sample === points) return kernelOf;
  return (await findNeighbors(engine, sample, 1, points)).indices.map((nearest) => kernelOf[nearest]);
}

export const divfrp = defineMethod({
  name: 'divfrp',
  summary:
    'Splits at the widest gap seen from the farthest point, and counts the splits that lower the error sharply',
  citation:
    'C. Zhong, D. Miao, R. Wang and X. Zhou, "DIVFRP: An automatic divisive hierarchical clustering method based on the furthest reference points", Pattern Recognition Letters 29, 2008',
  options: {
    k: kOption,
    assign: choice(['all', 'outliers', 'noise'], {
      default: 'all',
      help: 'Which points go to the nearest centre: all, only the outliers, or none, which leaves the outliers as noise',
    }),
    ratioStart: number({
      formerly: 'lambdaStart',
      default: 1.5,
      above: 0,
      help: 'The first ratio by which a drop in error must stand out',
    }),
    ratioStep: number({
      formerly: 'lambdaStep',
      default: 0.1,
      above: 0,
      help: 'The step from one ratio to the next',
    }),
    plateau: number({
      default: 0.5,
      min: 0,
      help: 'A count of clusters must hold over a wider range of ratios than this',
    }),
    spuriousJump: number({
      formerly: 'alpha',
      default: 2,
      above: 0,
      help: 'The jump in size × error that sets spurious clusters apart',
    }),
    spuriousRatio: number({
      formerly: 'beta',
      default: 3,
      above: 0,
      help: 'How many times smaller than the largest a spurious cluster is',
    }),
    sampleSize: integer({
      min: 2,
      help: 'The most points that the tree is built on; by default 10,000, and fewer above 32 columns',
    }),
  },
  rowFields: { kernel: 'perPoint' },
  workload: (points, { sampleSize = 10_000 }) => [
    hostSteps(sampled(points, sampleSize), 60_000),
    meetings(points, 100, 9),
  ],
  async run(input, options): Promise<DivfrpClustering> {
    const { engine, points, frame, kept } = input;
    const { k, assign } = options;
    const affordable = (steps: number): number =>
      Math.floor(Math.sqrt(steps / (points.dims + STEPS.overhead)));
    const size = options.sampleSize ?? Math.max(k ?? 0, Math.min(SAMPLE_SIZE, affordable(STEPS.byDefault)));
    refuseAbove(
      'divfrp',
      Math.min(size, points.count),
      affordable(STEPS.most),
      'a lower "sampleSize", or depddp',
    );
    const sampled = new Random(options.seed).sample(points.count, size);
    const sample = sampled.length < points.count ? selectRows(points, sampled) : points;

    const tree = await engine.stage('divide', 0.7, () => referenceTree(engine, sample));
    const curve = await engine.stage('peaks', 0.05, () => peakCurve(engine, tree, options));
    const automatic = chooseKernels(tree, curve, options);
    const kernels = k
      ? await engine.stage('kernels', 0.1, () => bestKernels(engine, sample, tree, curve, k), curve.length)
      : automatic.kernels;

    const [kernelOf, groups] = await engine.stage(
      'assign',
      0.15,
      async () => {
        const own = await kernelOfEach(engine, points, sample, tree, kernels);
        if (assign === 'noise') return [own, own];
        const { indices } = await findNeighbors(engine, centersOf(sample, tree, kernels), 1, points);
        return [
          own,
          assign === 'all' ? indices : own.map((kernel, row) => (kernel < 0 ? indices[row] : kernel)),
        ];
      },
      2,
    );
    // A kernel can lose all its points to other centres.
    const { labels, clusterCount } = numberGroups(groups);
    const clusters: number[] = new Array(clusterCount);
    for (let row = 0; row < labels.length; row++)
      if (labels[row] >= 0) clusters[labels[row]] = kernels[groups[row]];
    const centers = centersOf(sample, tree, clusters);
    return {
      labels,
      clusterCount,
      centers: toCallerCoordinates(frame, meansOf(sample, tree, clusters)),
      kernel: new Uint8Array(kernelOf.map((kernel) => Number(kernel >= 0))),
      tree: publicTree(input, mergesOf(tree, clusters, (part) => part.error / part.size).merges, labels),
      splits: tree.splits.map(({ node }, split) => ({
        node,
        size: tree.nodes[node].size,
        nearSize: tree.nodes[2 * split + 1].size,
        reference: kept[sampled[tree.nodes[node].reference]],
        drop: tree.drops[split],
      })),
      curve: curve.map(({ lambda, clusterCount: count }) => ({ lambda, clusterCount: count })),
      candidates: automatic.plateaus,
      model: exemplarModel(frame, centers, new Int32Array(sequence(clusterCount)), clusterCount),
    };
  },
});

import type { Call } from '../../../backend/call.ts';
import type { Engine } from '../../../backend/engine.ts';
import { distanceQuantile } from '../../../backend/passes/distance-quantile.ts';
import { forestRoots } from '../../../backend/passes/forest-roots.ts';
import { logAmplitudes } from '../../../backend/passes/log-amplitudes.ts';
import { hostSteps, meetings, sampled } from '../../../backend/workload.ts';
import { firstCopies } from '../../../data/copies.ts';
import { refuseAbove } from '../../../data/limits.ts';
import { type PointSet, sampleRows } from '../../../data/point-set.ts';
import { prepare } from '../../../data/prepare.ts';
import type { Points } from '../../../data/rows.ts';
import { kOption } from '../../../define/common-options.ts';
import { type Clustering, defineMethod } from '../../../define/method.ts';
import { choice, flag, number } from '../../../define/options.ts';
import { mergesOfEdges, publicTree, type Tree } from '../../../hierarchy/tree.ts';
import { clusterMembers, numberGroups, type Partition } from '../../../math/labels.ts';
import {
  type Encoded,
  logAmplitudesOnHost,
  type ProductState,
  selectEncoded,
} from '../../../math/product-state.ts';
import { Random } from '../../../math/random.ts';
import { mean, range } from '../../../math/statistics.ts';
import { exemplarModel } from '../../../models/exemplars.ts';
import { type Links, peakForest } from '../../../stages/peaks/peak-forest.ts';
import { PEAK_FIELDS } from '../density-peaks/density-peaks.ts';
import {
  encodePoints,
  entanglementEntropy,
  fitState,
  lossOf,
  type TrainingOptions,
  trainingOptions,
} from './fit-state.ts';
import { gapTree, mergeToCount, mergeWithin } from './merge-local-clusters.ts';

export interface TensorPeaks extends Clustering, Links {
  /** ln |amplitude| under `state`, by which the points are ranked. */
  readonly logFidelity: Float64Array;
  /** For each row, the paper's ρ, which can underflow. */
  readonly density: Float32Array;
  /** The local cluster of each row. */
  readonly localCluster: Int32Array;
  /** 1 for a point that is among the core points of its local cluster. */
  readonly core: Uint8Array;
  /**
   * The same as `core`.
   * @deprecated Use `core`.
   */
  readonly isCore: Uint8Array;
  /** Single linkage of the local clusters, by the gaps between their core points. */
  readonly tree: Tree;
  /** A point that is farther than this from its parent is a local centre. */
  readonly radius: number;
  /** The trained matrix product state: a tensor for each column. */
  readonly state: ProductState;
  /** The mean of −ln amplitude². */
  readonly loss: number;
  /** If asked for: the entanglement entropy between the first half of the columns and the rest. */
  readonly entropy?: number;
}

/** Pairs times columns in one pass: some minutes of one core. */
const MAX_PRODUCTS = 4e11;
/** The logarithm of a pair costs as much as this many columns. */
const FINISH_COLUMNS = 2;
const QUANTILE_SAMPLE = 8192;
const DENSITY_SOFTENING = 10;

/** The share of all pairs that are two copies of one point. */
function shareOfCopies(points: PointSet): number {
  const earlier = new Uint32Array(points.count);
  const pairs = firstCopies(points).reduce((total, first) => total + earlier[first]++, 0);
  return pairs / ((points.count * (points.count - 1)) / 2);
}

/** How far a local cluster holds together, and how far it reaches for others. */
async function findThresholds(
  engine: Engine,
  points: PointSet,
  {
    quantile,
    link,
    linkFidelity,
    k,
    seed,
  }: { quantile: number; link: number; linkFidelity?: number; k?: number; seed: number },
): Promise<{ radius: number; reach: number }> {
  const sample = sampleRows(points, QUANTILE_SAMPLE, new Random(seed));
  // Where copies fill the share, the quantile is zero: only they are close, and nothing is within reach.
  const copies = shareOfCopies(sample);
  const quantileAt = async (share: number): Promise<number> =>
    share <= copies ? 0 : distanceQuantile(engine, sample, share, seed);
  const radius = await quantileAt(quantile);
  if (k !== undefined) return { radius, reach: 0 };
  return { radius, reach: linkFidelity === undefined ? await quantileAt(link) : -Math.log(linkFidelity) };
}

/** The members whose amplitude, under a state that is fitted to their own cluster, is above its mean. */
async function findCores(
  engine: Engine,
  encoded: Encoded,
  local: Partition,
  options: TrainingOptions & { seed: number },
): Promise<Uint8Array> {
  const isCore = new Uint8Array(local.labels.length).fill(1);
  for (const [cluster, members] of clusterMembers(local).entries()) {
    if (members.length <= 2) continue;
    const own = selectEncoded(encoded, members);
    const tick = (): Promise<void> => engine.tick(cluster / local.clusterCount);
    const logs = logAmplitudesOnHost(
      await fitState(own, options, new Random(options.seed, 2, cluster), tick),
      own,
    );
    const [, best] = range(logs);
    const amplitudes = logs.map((log) => Math.exp(log - best));
    const usual = mean(amplitudes);
    members.forEach((point, at) => {
      isCore[point] = Number(amplitudes[at] > usual || logs[at] === best);
    });
  }
  return isCore;
}

export const tensorPeaks = defineMethod({
  name: 'tensorPeaks',
  summary: 'A matrix product state gives the density; local peaks whose cores nearly touch are merged',
  citation:
    'X. Shi and Y. Shang, "Density peak clustering using tensor network", Science China Information Sciences (arXiv 2302.00192), 2023',
  options: {
    k: kOption,
    quantile: number({
      default: 0.002,
      above: 0,
      max: 1,
      help: 'The share of all pairs that count as close',
    }),
    link: number({
      default: 0.05,
      above: 0,
      max: 1,
      help: 'Without k: the share of all pairs within merging reach',
    }),
    linkFidelity: number({
      formerly: 'fd',
      above: 0,
      max: 1,
      help: 'Instead of link: the fidelity above which two cores merge',
    }),
    aboveMean: flag('A local centre must also have a density above the mean'),
    ...trainingOptions,
    entropy: flag(`Also gives the state's entanglement entropy`),
    scale: choice(['minmax'], { default: 'minmax', help: 'The encoding needs every column from 0 to 1' }),
  },
  rowFields: {
    ...PEAK_FIELDS,
    logFidelity: 'perPoint',
    localCluster: 'perPoint',
    core: 'perPoint',
    isCore: 'perPoint',
  },
  async prepare(points: Points, options, call: Call) {
    return prepare(await call.rows(points), { ...options, metric: 'fidelity' });
  },
  workload: (points, { sampleSize, bond }) => [
    meetings(points, 200 * bond ** 2, 4),
    hostSteps(sampled(points, sampleSize), 100_000),
  ],
  async run(input, options): Promise<TensorPeaks> {
    const { engine, points, frame } = input;
    const { k, seed } = options;
    const most = Math.sqrt(MAX_PRODUCTS / (points.dims + FINISH_COLUMNS));
    refuseAbove('tensorPeaks', points.count, most, 'hdbscan or densityPeaks');
    if (k !== undefined && options.linkFidelity !== undefined)
      engine.warn('Option "linkFidelity" has no effect when "k" is given.');

    const { radius, reach } = await engine.stage(
      'radius',
      0.15,
      () => findThresholds(engine, points, options),
      4,
    );
    const encoded = encodePoints(points, frame.origin);
    const state = await engine.stage('training', 0.1, () =>
      fitState(encoded, options, new Random(seed, 1), (done) => engine.tick(done)),
    );
    const logFidelity = await engine.stage('density', 0.02, () => logAmplitudes(engine, state, encoded));
    const exactDensity = logFidelity.map((log) => Math.tanh(Math.exp(log + radius) / DENSITY_SOFTENING));
    const { parent, delta } = await engine.stage('parents', 0.25, () =>
      peakForest(engine, points, logFidelity),
    );

    const floor = options.aboveMean ? mean(exactDensity) : -Infinity;
    const links = parent.map((above, point) =>
      delta[point] > radius && exactDensity[point] > floor ? -1 : above,
    );
    const local = numberGroups(await engine.stage('local clusters', 0.01, () => forestRoots(engine, links)));
    const isCore = await engine.stage('cores', 0.2, () => findCores(engine, encoded, local, options));
    const gaps = await engine.stage('merging', 0.27, () => gapTree(engine, points, local, isCore));
    const { labels, clusterCount } =
      k === undefined ? mergeWithin(local, gaps, reach) : mergeToCount(local, gaps, k);
    return {
      labels,
      clusterCount,
      logFidelity,
      density: Float32Array.from(exactDensity),
      delta,
      parent,
      localCluster: local.labels.slice(),
      core: isCore,
      isCore,
      tree: publicTree(input, mergesOfEdges(gaps), local.labels),
      radius,
      state,
      loss: lossOf(logFidelity),
      ...(options.entropy && { entropy: entanglementEntropy(state) }),
      model: exemplarModel(frame, points, labels, clusterCount),
    };
  },
});

import type { Engine } from '../../backend/engine.ts';
import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { hostSteps, meetings, sampled } from '../../backend/workload.ts';
import { kOption } from '../../define/common-options.ts';
import { defineMethod } from '../../define/method.ts';
import { choice, flag, integer, number } from '../../define/options.ts';
import { Random } from '../../math/random.ts';
import { clamp, mean } from '../../math/statistics.ts';
import { normalized } from '../../math/vector.ts';
import type { Candidate } from '../../stages/divisive/divide.ts';
import {
  type CutProposal,
  describeDivision,
  divideByHyperplanes,
  type HyperplaneTree,
} from '../../stages/divisive/hyperplane-tree.ts';
import { type Cut, type Leaf, sampleOf } from '../../stages/divisive/leaf.ts';
import { likelihoodRatio } from '../../stages/divisive/likelihood.ts';
import { type Search, survey, together } from '../../stages/divisive/survey.ts';
import { beforeFarthest, patternCut, twoMeans } from '../../stages/divisive/two-means.ts';
import {
  defaultClusterSize,
  lowestValley,
  type Valley,
  type ValleySettings,
  valleyOptions,
} from '../../stages/divisive/valley.ts';

export interface BisectingSplit {
  /** Of the random directions, those that showed a valley; null if none was looked for. */
  readonly share: number | null;
}

type Open = Candidate<Leaf, CutProposal<BisectingSplit>>;

interface VoteSettings extends ValleySettings {
  readonly k?: number;
  readonly directions: number;
  readonly threshold: number;
  readonly retest: boolean;
  readonly select: 'ward' | 'share';
  readonly split: 'kmeans' | 'valley';
  readonly stop: 'minima' | 'likelihood';
}

interface Vote {
  readonly passes: boolean;
  readonly share: number | null;
  readonly lowest?: Valley;
}

/** Bounds the histograms that are in memory at one time. */
const BINS_AT_A_TIME = 2 ** 20;

/** Whether the leaf's projections on the directions show that it holds more than one cluster. */
function* vote(leaf: Leaf, group: Group, directions: Float64Array[], settings: VoteSettings): Search<Vote> {
  const { k, stop, split, select, threshold } = settings;
  let found: Omit<Vote, 'passes'> = { share: null };
  if (stop === 'minima' || split === 'valley' || select === 'share') {
    const valleys = (yield* together(directions.map((direction) => lowestValley(group, direction, settings))))
      .filter((valley) => valley !== undefined)
      .sort((a, b) => a.density - b.density);
    found = { share: valleys.length / directions.length, lowest: valleys[0] };
  }
  if (k !== undefined) return { ...found, passes: true };
  if (stop === 'minima')
    return { ...found, passes: found.lowest !== undefined && (found.share ?? 0) >= threshold };
  const ratios = yield* together(directions.map((direction) => likelihoodRatio(leaf, group, direction)));
  return { ...found, passes: mean(ratios) >= 0 };
}

/** Each round draws new directions, and picks among the leaves that pass on them. */
function chooseByVote(engine: Engine, dims: number, random: Random, settings: VoteSettings) {
  const { k, retest, select, split, bins } = settings;
  const firstWillDo = k !== undefined || (retest && select === 'ward');
  const largestBatch = Math.ceil(BINS_AT_A_TIME / (bins * settings.directions));
  const final = new Set<Leaf>();
  return async (candidates: readonly Open[]): Promise<Open | undefined> => {
    const directions = Array.from({ length: settings.directions }, () =>
      normalized(Float64Array.from({ length: dims }, () => random.normal())),
    );
    const open = candidates.filter(({ leaf }) => !final.has(leaf));
    let best: (Open & Vote) | undefined;
    for (let first = 0; first < open.length && !(best && firstWillDo); ) {
      const batch = open.slice(first, first + (firstWillDo ? clamp(first, 1, largestBatch) : largestBatch));
      const leaves = batch.map(({ leaf }) => leaf);
      const votes = await survey(engine, leaves, (leaf, group) => vote(leaf, group, directions, settings));
      for (const [index, outcome] of votes.entries()) {
        if (!outcome.passes && !retest) final.add(leaves[index]);
        const better = !best || (select === 'share' && (outcome.share ?? 0) > (best.share ?? 0));
        if (outcome.passes && better) best = { ...batch[index], ...outcome };
      }
      first += batch.length;
    }
    if (!best) return undefined;
    const cut: Cut = (split === 'valley' && best.lowest) || best.proposal;
    return { leaf: best.leaf, proposal: { ...best.proposal, ...cut, details: { share: best.share } } };
  };
}

export const bisectingKMeans = defineMethod({
  name: 'bisectingKMeans',
  summary: 'Splits clusters in two by k-means, for as long as random projections show valleys in them',
  citation:
    'E. V. Kovaleva and B. G. Mirkin, "Bisecting K-Means and 1D Projection Divisive Clustering: A Unified Framework and Experimental Comparison", Journal of Classification, 2015',
  options: {
    k: kOption,
    split: choice(['kmeans', 'valley'], {
      default: 'kmeans',
      help: 'How a leaf is cut: by 2-means, or at the lowest valley on the random directions',
    }),
    select: choice(['ward', 'share'], {
      default: 'ward',
      help: 'Without "k", the leaf to split: that of the greatest fall in the sum of squares, or of the most valleys',
    }),
    directions: integer({
      min: 1,
      max: 4096,
      help: 'Random directions in a round; by default as many as columns, from 32 to 64',
    }),
    threshold: number({
      default: 0.32,
      min: 0,
      max: 1,
      help: 'The share of directions that must show a valley',
    }),
    retest: flag('A leaf that fails is tried again in later rounds (BiKM-R(a)); false is BiKM-R', true),
    minClusterSize: integer({
      min: 1,
      help: 'The fewest points on either side of a valley; by default n / 1000 and at least 5',
    }),
    ...valleyOptions,
    sampleSize: integer({
      default: 10_000,
      min: 2,
      help: 'The most points of a leaf that the two starting centres are looked for in',
    }),
  },
  workload: (points, { k = 10 }) => [
    meetings(sampled(points, points.count / k), 16, 20 * k),
    hostSteps(points, 1000),
  ],
  async run(input, options): Promise<HyperplaneTree<BisectingSplit>> {
    const { engine, points } = input;
    const { k, seed, sampleSize } = options;

    function* bisect(leaf: Leaf, group: Group, start: Cut): Search<Open['proposal'] | undefined> {
      const cut = (yield* twoMeans(group, start)) ?? (yield* twoMeans(group, beforeFarthest(leaf)));
      return cut && { ...cut, priority: cut.gain * leaf.radius ** 2, details: { share: null } };
    }

    const propose = async (leaves: readonly Leaf[]) => {
      const starts: Cut[] = [];
      for (const leaf of leaves) {
        const random = new Random(seed, leaf.firstRow, leaf.rows.length);
        starts.push(patternCut(leaf, sampleOf(leaf, sampleSize, random)));
        await engine.tick(0);
      }
      return survey(engine, leaves, (leaf, group, index) => bisect(leaf, group, starts[index]));
    };
    const settings = {
      ...options,
      directions: options.directions ?? clamp(points.dims, 32, 64),
      minClusterSize: options.minClusterSize ?? defaultClusterSize(points.count),
    };
    const votes = k === undefined || options.split === 'valley';
    const choose = votes ? chooseByVote(engine, points.dims, new Random(seed), settings) : undefined;
    return describeDivision(input, await divideByHyperplanes(input, { propose, choose }, k));
  },
});

import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { hostSteps, meetings, sampled } from '../../backend/workload.ts';
import { optionError } from '../../data/errors.ts';
import { kOption } from '../../define/common-options.ts';
import { defineMethod } from '../../define/method.ts';
import { choice, integer } from '../../define/options.ts';
import { affordableCovariances, leadingAxes } from '../../stages/divisive/axes.ts';
import {
  type CutProposal,
  describeDivision,
  divideByHyperplanes,
  type HyperplaneTree,
} from '../../stages/divisive/hyperplane-tree.ts';
import type { Leaf } from '../../stages/divisive/leaf.ts';
import { likelihoodRatio } from '../../stages/divisive/likelihood.ts';
import { type Search, survey } from '../../stages/divisive/survey.ts';
import { defaultClusterSize, lowestValley, valleyOptions } from '../../stages/divisive/valley.ts';

export interface DepddpSplit {
  /** The density in the valley; null for a cut through the mean. */
  readonly density: number | null;
}

export const depddp = defineMethod({
  name: 'depddp',
  summary: 'Cuts each cluster at the lowest valley in the density along its principal axis',
  citation:
    'S. K. Tasoulis, D. K. Tasoulis and V. P. Plagianakos, "Enhancing principal direction divisive clustering", Pattern Recognition 43, 2010',
  options: {
    k: kOption,
    split: choice(['valley', 'sign'], {
      default: 'valley',
      help: `Where the axis is cut: at a valley, or at the mean (PDDP, which needs "k")`,
    }),
    minClusterSize: integer({
      min: 1,
      help: 'The fewest points on either side of a valley; by default n / 1000 and at least 5, or with "k" n / 4k',
    }),
    ...valleyOptions,
  },
  workload: (points, { k = 10 }) => [
    meetings(sampled(points, points.count / 3), 50, 2 * k),
    hostSteps(points, 500),
  ],
  async run(input, options): Promise<HyperplaneTree<DepddpSplit>> {
    const { engine, points } = input;
    const { k, split, stop } = options;
    if (split === 'sign' && k === undefined) throw optionError('k', `is needed with split: 'sign'`);
    const minClusterSize =
      options.minClusterSize ??
      (k ? Math.max(1, Math.floor(points.count / (4 * k))) : defaultClusterSize(points.count));
    const settings = { ...options, minClusterSize };

    function* search(
      leaf: Leaf,
      group: Group,
      covariance?: Float64Array,
    ): Search<CutProposal<DepddpSplit> | undefined> {
      const [{ direction }] = yield* leadingAxes(group, covariance, 1);
      const valley = split === 'valley' && (yield* lowestValley(group, direction, settings));
      if (valley && (stop === 'minima' || (yield* likelihoodRatio(leaf, group, direction)) >= 0)) {
        const density = valley.density / leaf.radius;
        return { ...valley, tier: 1, priority: -density, details: { density } };
      }
      return k ? { direction, at: 0, priority: leaf.scatter, details: { density: null } } : undefined;
    }

    const propose = async (leaves: readonly Leaf[]) => {
      const covariances = await affordableCovariances(engine, leaves);
      return survey(engine, leaves, (leaf, group, index) => search(leaf, group, covariances[index]));
    };
    return describeDivision(input, await divideByHyperplanes(input, { propose }, k));
  },
});

// Everything here is in bandwidths, so the kernel is exp(−r² / 2).

import type { Group } from '../../backend/passes/probe-groups/problem.ts';
import { clamp } from '../../math/statistics.ts';
import { histogramAlong, type Search } from '../../stages/divisive/survey.ts';

const NODE_SPACING = 1 / 8;
/** Keeps the logarithm of a sum finite, in a gap wider than `KERNEL_REACH`. */
export const LEAST_SUM = 1e-300;
/** The kernel falls to about `LEAST_SUM` here. */
export const KERNEL_REACH = 37;
const NEGLIGIBLE = 1e-13;
const DECAY = Math.exp(-(NODE_SPACING ** 2));
const GRID = { spacing: 1 / 4, refinements: 3, steps: 16 };

/** A kernel estimate of a leaf's projections, from the shares of them on a grid. */
export class ProjectedDensity {
  /** The nodes run from −reach to reach. */
  readonly reach: number;
  private readonly masses: Float64Array;
  private readonly count: number;

  constructor(histogram: Float64Array, count: number) {
    const bins = histogram.length / 2;
    this.count = count;
    this.reach = (bins / 2) * NODE_SPACING;
    this.masses = new Float64Array(bins + 1);
    // The bins at the ends hold all that is beyond them.
    for (let bin = 1; bin + 1 < bins; bin++) {
      this.masses[bin] += histogram[2 * bin] - histogram[2 * bin + 1];
      this.masses[bin + 1] += histogram[2 * bin + 1];
    }
  }

  /** The sum of the kernels at a place. */
  at(place: number): number {
    const { masses, reach } = this;
    const left = clamp(Math.floor((place + reach) / NODE_SPACING), 0, masses.length - 2);
    const gap = place + reach - left * NODE_SPACING;
    return this.oneSide(left, -1, gap) + this.oneSide(left + 1, 1, NODE_SPACING - gap) + LEAST_SUM;
  }

  /** No point is nearer to the place than this. */
  clearance(place: number): number {
    const { masses, reach } = this;
    const node = Math.round((place + reach) / NODE_SPACING);
    let steps = 0;
    while (steps * NODE_SPACING < KERNEL_REACH && !(masses[node - steps] > 0 || masses[node + steps] > 0))
      steps++;
    return Math.max(0, (steps - 1.5) * NODE_SPACING);
  }

  /** By how much the lower of the two nearest modes exceeds the density at a place, as a share of that. */
  relativeDepth(place: number): number {
    const floor = this.at(place);
    const [left, right] = [-NODE_SPACING, NODE_SPACING].map((step) => {
      let top = floor;
      for (let along = place + step; Math.abs(along) < this.reach; along += step) {
        const sum = this.at(along);
        if (sum < top) break;
        top = sum;
      }
      return top;
    });
    return Math.min(Math.min(left, right) / floor - 1, Number.MAX_VALUE);
  }

  /** Walks away from a place. On an even grid, each value of a Gaussian follows from the last by two products. */
  private oneSide(first: number, step: number, gap: number): number {
    const { masses } = this;
    const least = NEGLIGIBLE / this.count;
    let kernel = Math.exp(-0.5 * gap * gap);
    let ratio = Math.exp(-NODE_SPACING * (gap + NODE_SPACING / 2));
    let sum = 0;
    for (let node = first; node >= 0 && node < masses.length; node += step) {
      sum += masses[node] * kernel;
      kernel *= ratio;
      ratio *= DECAY;
      if (kernel < sum * least || kernel < LEAST_SUM) break;
    }
    return sum;
  }
}

/** The density of the projections within `reach` of the mean. `direction` has the length of 1 / bandwidth. */
export function* densityAlong(
  group: Group,
  direction: Float64Array,
  reach: number,
): Search<ProjectedDensity> {
  const half = Math.ceil(reach / NODE_SPACING) + 2;
  const ends = [-half * NODE_SPACING, half * NODE_SPACING] as const;
  return new ProjectedDensity(yield* histogramAlong(group, direction, ends, 2 * half), group.count);
}

/** Where `cost` is least from −limit to limit: on a grid, and then on finer ones about the best point. */
export function leastWithin(limit: number, cost: (place: number) => number): number {
  let [low, high, best] = [-limit, limit, -limit];
  let steps = Math.max(2, Math.ceil((2 * limit) / GRID.spacing));
  for (let round = 0; round <= GRID.refinements; round++, steps = GRID.steps) {
    const spacing = (high - low) / steps;
    let least = Infinity;
    for (let step = 0; step <= steps; step++) {
      const place = step === steps ? high : low + step * spacing;
      const value = cost(place);
      if (value >= least) continue;
      least = value;
      best = place;
    }
    [low, high] = [Math.max(low, best - spacing), Math.min(high, best + spacing)];
  }
  return best;
}

// The search for a split is written for one leaf, as a generator that yields its probes. Those of all
// open leaves then advance together, and each round of them is one pass.

import type { Engine } from '../../backend/engine.ts';
import { probeGroups, probeGroupsOnHost } from '../../backend/passes/probe-groups/probe-groups.ts';
import { type Group, HEADER, type Probe, type Reading } from '../../backend/passes/probe-groups/problem.ts';
import { BLOCK } from '../../backend/tree/layout.ts';
import { staysOnHost } from '../../backend/tuning.ts';
import { groupOf, type Leaf } from './leaf.ts';

export type Search<T> = Generator<Probe[], T, Float64Array[]>;

/** A round of fewer multiply-adds than this takes less time than a round trip to a device. */
const HOST_PRODUCTS = 2 ** 19;

/** Advances the searches in step, with their probes in the same rounds. */
export function* together<T>(searches: readonly Search<T>[]): Search<T[]> {
  const results: T[] = [];
  let open = searches.map((search, index) => ({ search, index, first: 0, end: 0 }));
  let answers: Float64Array[] = [];
  for (;;) {
    const probes: Probe[] = [];
    open = open.filter((entry) => {
      const step = entry.search.next(answers.slice(entry.first, entry.end));
      entry.first = probes.length;
      if (step.done) results[entry.index] = step.value;
      else for (const probe of step.value) probes.push(probe);
      entry.end = probes.length;
      return !step.done;
    });
    if (open.length === 0) return results;
    answers = yield probes;
  }
}

/** Runs a search on each leaf. None of them may have a radius of zero. */
export async function survey<T>(
  engine: Engine,
  leaves: readonly Leaf[],
  search: (leaf: Leaf, group: Group, index: number) => Search<T>,
): Promise<T[]> {
  const groups = leaves.map(groupOf);
  const all = together(leaves.map((leaf, index) => search(leaf, groups[index], index)));
  for (let step = all.next([]); ; ) {
    if (step.done) return step.value;
    const products = step.value.reduce((total, { group }) => total + group.count * (group.dims + BLOCK), 0);
    const pass = staysOnHost(engine, products, HOST_PRODUCTS) ? probeGroupsOnHost : probeGroups;
    step = all.next(await pass(engine, groups, step.value));
  }
}

export interface Extent {
  readonly low: number;
  readonly high: number;
  readonly squares: number;
}

export function* extentAlong(group: Group, direction: Float64Array): Search<Extent> {
  const [[low, high, squares]] = yield [{ kind: 'extent', group, direction }];
  return { low, high, squares };
}

/** For each bin, its count and then the sum of its values' places in it. */
export function* histogramAlong(
  group: Group,
  direction: Float64Array,
  [low, high]: readonly [number, number],
  bins: number,
): Search<Float64Array> {
  const [histogram] = yield [{ kind: 'histogram', group, direction, low, width: (high - low) / bins, bins }];
  return histogram;
}

export interface WeightedSums {
  /** The points above a step, or the sum of a bump. */
  readonly mass: number;
  readonly weight: number;
  readonly columns: Float64Array;
}

export function* sumsAlong(
  group: Group,
  direction: Float64Array,
  weights: Extract<Reading, { kind: 'step' | 'bump' }>,
): Search<WeightedSums> {
  const [sums] = yield [{ ...weights, group, direction }];
  return { mass: sums[0], weight: sums[1], columns: sums.subarray(HEADER) };
}

/** The count and the column sums of the points above a cut. */
export function sumsAbove(group: Group, direction: Float64Array, at: number): Search<WeightedSums> {
  return sumsAlong(group, direction, { kind: 'step', at, below: 0, above: 1, slope: 0 });
}

/** Whether two of those sums are of the same points. */
export function sameSums(first: WeightedSums, second: WeightedSums): boolean {
  return first.mass === second.mass && first.columns.every((total, at) => total === second.columns[at]);
}

import { firstCopies } from '../../../data/copies.ts';
import { MassifError } from '../../../data/errors.ts';
import { selectRows } from '../../../data/point-set.ts';
import { clusterMembers } from '../../../math/labels.ts';
import { descendingOrder, sequence } from '../../../math/order.ts';
import { range, sum } from '../../../math/statistics.ts';
import type { Group, Prototype, WeightedSpace } from './space.ts';

export interface InitialSettings {
  readonly minInitial: number;
  readonly minAnomalousSize: number;
  readonly maxIterations: number;
}

/** A partition, and the prototypes whose nearest points its groups are. */
export interface InitialClusters {
  readonly groups: Group[];
  readonly prototypes: Prototype[];
}

/** Merging keeps a cost for each two clusters. */
export const MOST_INITIAL = 4096;
/** Added to the dispersions of an anomalous cluster, as in the authors' code. */
const PATTERN_GUARD = 0.01;

function areEqual(a: ArrayLike<number>, b: ArrayLike<number> = []): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function indexOfGreatest(values: Float64Array | number[]): number {
  return values.indexOf(range(values)[1]);
}

/** The remaining points that are nearer to a centre, moved from the seed, than to the middle of all. */
async function growPattern(
  space: WeightedSpace,
  remaining: Uint32Array,
  seed: number,
  middle: Float64Array,
  maxIterations: number,
): Promise<Prototype & { rows: Uint32Array }> {
  const points = selectRows(space.points, remaining);
  let pattern = { center: space.at(seed), weights: space.equalWeights, rows: sequence(0) };
  for (let round = 0; round < maxIterations; round++) {
    const sides = await space.assign([{ center: middle, weights: pattern.weights }, pattern], points);
    let rows: Uint32Array = remaining.filter((_, at) => sides[at] === 1);
    if (rows.length === 0) {
      const first = firstCopies(space.points);
      rows = remaining.filter((row) => first[row] === first[seed]);
    }
    if (areEqual(rows, pattern.rows)) break;
    const [{ center, dispersions }] = await space.describe([rows]);
    pattern = { center, weights: space.weigh(dispersions, PATTERN_GUARD), rows };
  }
  return pattern;
}

/** Peels clusters off the data, each from the remaining point that is farthest from the middle. */
export async function anomalousPatterns(
  space: WeightedSpace,
  { minAnomalousSize, maxIterations }: InitialSettings,
): Promise<Prototype[]> {
  const { count } = space.points;
  let remaining = sequence(count);
  const [{ center: middle }] = await space.describe([remaining]);
  const seeds = descendingOrder(space.distancesTo(middle, remaining));
  const taken = new Uint8Array(count);
  const kept: Prototype[] = [];
  let largest = { size: 0, alone: kept };
  for (let next = 0; remaining.length > 0; ) {
    while (taken[seeds[next]]) next++;
    const { rows, ...prototype } = await growPattern(space, remaining, seeds[next], middle, maxIterations);
    if (rows.length > largest.size) largest = { size: rows.length, alone: [prototype] };
    if (rows.length >= minAnomalousSize && kept.push(prototype) > MOST_INITIAL) {
      const problem = `aWard merges at most ${MOST_INITIAL} anomalous clusters, and these points have more`;
      throw new MassifError('TOO_LARGE', `${problem}. Raise "minAnomalousSize", or use kMeans.`);
    }
    for (const row of rows) taken[row] = 1;
    remaining = remaining.filter((row) => !taken[row]);
    await space.engine.tick(1 - remaining.length / count);
  }
  return kept.length > 0 ? kept : largest.alone;
}

/** The groups' own centres, with weights that are guarded by the mean of all dispersions. */
function updated(space: WeightedSpace, groups: readonly Group[]): Prototype[] {
  const entries = groups.length * space.columns.length;
  const guard = sum(groups.map(({ dispersions }) => sum(dispersions))) / entries;
  return groups.map(({ center, dispersions }) => ({ center, weights: space.weigh(dispersions, guard) }));
}

/** k-means that also learns each cluster's weights. It can swing between two states, which ends it too. */
export async function weightedKMeans(
  space: WeightedSpace,
  start: Prototype[],
  maxIterations: number,
): Promise<InitialClusters> {
  let prototypes = start;
  let earlier: Int32Array[] = [];
  for (let round = 1; ; round++) {
    const labels = await space.assign(prototypes);
    const members = clusterMembers({ labels, clusterCount: prototypes.length });
    const groups = await space.describe(members.filter((rows) => rows.length > 0));
    if (round >= maxIterations || earlier.some((other) => areEqual(labels, other)))
      return { groups, prototypes: prototypes.filter((_, at) => members[at].length > 0) };
    earlier = [labels, ...earlier.slice(0, 1)];
    prototypes = updated(space, groups);
  }
}

/** Until there are enough clusters, adds a centre at the farthest point of the most dispersed one. */
export async function topUp(
  space: WeightedSpace,
  start: InitialClusters,
  { minInitial, maxIterations }: InitialSettings,
): Promise<InitialClusters> {
  let clusters = start;
  while (clusters.groups.length < minInitial) {
    const { groups } = clusters;
    const totals = groups.map(({ dispersions }) => sum(dispersions));
    const widest = indexOfGreatest(totals);
    if (totals[widest] === 0) break;
    const { rows, center } = groups[widest];
    const prototypes = updated(space, groups);
    const farthest = rows[indexOfGreatest(space.distancesTo(center, rows))];
    prototypes.push({ center: space.at(farthest), weights: prototypes[widest].weights });
    const next = await weightedKMeans(space, prototypes, maxIterations);
    if (next.groups.length <= groups.length) break;
    clusters = next;
    await space.engine.tick(groups.length / minInitial);
  }
  return clusters;
}

import type { Engine } from '../backend/engine.ts';
import { project } from '../backend/passes/linear/project.ts';
import { softAssign } from '../backend/passes/linear/soft-assign.ts';
import type { Frame } from '../data/frame.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';

export interface Poll {
  /** For each row, the cluster of its greatest membership. */
  readonly labels: Int32Array<ArrayBuffer>;
  /** Flat: for each row, its membership at each centre. */
  readonly memberships: Float32Array<ArrayBuffer>;
}

/** A fuzzy partition of one projection. */
export interface Voter {
  /** Without them, it sees the points as they are. */
  readonly axes?: Float32Array;
  readonly centers: Float32Array;
  readonly fuzziness: number;
}

/** A new point's memberships are a sum, over the voters, of a small matrix times its memberships there. */
export interface VoteModel {
  readonly kind: 'votes';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** The clusters, and after them those that won no fitted point. */
  readonly width: number;
  /** `vote` has `width` rows, and a column for each centre. */
  readonly voters: readonly (Voter & { readonly vote: Float64Array })[];
}

export async function pointsSeenBy(engine: Engine, points: PointSet, axes?: Float32Array): Promise<PointSet> {
  if (axes) return pointSet(await project(engine, points, axes), axes.length / points.dims);
  return points.metric === 'euclidean' ? points : { ...points, metric: 'euclidean' };
}

/** A row for each point, with its membership at each of the voter's centres. */
export async function ballotsOf(engine: Engine, points: PointSet, voter: Voter): Promise<Float32Array> {
  const seen = await pointsSeenBy(engine, points, voter.axes);
  const { centers, fuzziness } = voter;
  // The kernels' unit follows the extent, and must suit the centres too.
  const { extent } = pointSet(centers, seen.dims);
  const widened = extent > seen.extent ? { ...seen, extent } : seen;
  return (await softAssign(engine, widened, { centers, fuzziness }, true)).memberships as Float32Array;
}

/** Adds `vote` times each point's ballot to its row of `tally`. */
export function addVotes(
  tally: Float64Array,
  width: number,
  vote: Float64Array,
  ballots: Float32Array,
): void {
  const choices = vote.length / width;
  for (let row = 0; row < tally.length / width; row++) {
    for (let cluster = 0; cluster < width; cluster++) {
      let share = 0;
      for (let i = 0; i < choices; i++) share += vote[cluster * choices + i] * ballots[row * choices + i];
      tally[row * width + cluster] += share;
    }
  }
}

/** Memberships with the negative ones clipped, and the best of each row's first `eligible`. */
export function countTally(tally: Float64Array, width: number, eligible = width) {
  const labels = new Int32Array(tally.length / width);
  const memberships = new Float32Array(tally.length);
  for (let row = 0, at = 0; row < labels.length; row++, at += width) {
    let total = 0;
    for (let i = 0; i < width; i++) {
      total += Math.max(0, tally[at + i]);
      if (i < eligible && tally[at + i] > tally[at + labels[row]]) labels[row] = i;
    }
    for (let i = 0; i < width; i++)
      memberships[at + i] = total > 0 ? Math.max(0, tally[at + i]) / total : 1 / width;
  }
  return { labels, memberships };
}

export async function pollVoters(
  engine: Engine,
  { voters, width, clusterCount }: VoteModel,
  points: PointSet,
): Promise<Poll> {
  const tally = new Float64Array(points.count * width);
  for (const voter of points.count > 0 ? voters : []) {
    const ballots = await engine.stage('voter', 1 / voters.length, () => ballotsOf(engine, points, voter), 2);
    addVotes(tally, width, voter.vote, ballots);
  }
  return countTally(tally, width, clusterCount);
}

export async function labelByVotes(engine: Engine, model: VoteModel, points: PointSet): Promise<Int32Array> {
  return (await pollVoters(engine, model, points)).labels;
}

import type { Engine } from '../backend/engine.ts';
import type { Neighbors } from '../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../backend/passes/neighbors/neighbors.ts';
import type { Frame } from '../data/frame.ts';
import { type PointSet, pointSet } from '../data/point-set.ts';
import { mean } from '../math/statistics.ts';

/** A new point takes the label that its nearest fitted points vote for. */
export interface NeighborVoteModel {
  readonly kind: 'neighborVotes';
  readonly frame: Frame;
  readonly clusterCount: number;
  /** In the frame, in row order. */
  readonly voters: Float32Array;
  readonly labels: Int32Array;
  readonly neighbors: number;
  /** A point whose mean distance to those neighbours is greater is noise. */
  readonly reach?: number;
}

/** The weight of a vote from `distance`, where the nearest voter is at `nearest` and a list has `count`. */
export type VoteWeight = (distance: number, nearest: number, count: number) => number;

/** Relative to the nearest voter's, so that they cannot all underflow. */
export const gaussianVote: VoteWeight = (distance, nearest, count) =>
  Math.exp(-count * (distance * distance - nearest * nearest)) / (1 + distance);

/** Gives the label with the most weight in a row's list; of equals, the nearer; −1 if none is labelled. */
export function ballot(
  { count, indices, distances }: Neighbors,
  { labels, clusterCount }: Pick<NeighborVoteModel, 'labels' | 'clusterCount'>,
  weigh: VoteWeight,
): (row: number) => number {
  const totals = new Float64Array(clusterCount);
  return (row) => {
    const end = (row + 1) * count;
    let first = row * count;
    while (first < end && labels[indices[first]] < 0) first++;
    for (let at = first; at < end; at++) {
      const label = labels[indices[at]];
      if (label >= 0) totals[label] += weigh(distances[at], distances[first], count);
    }
    let winner = -1;
    let most = -1;
    for (let at = first; at < end; at++) {
      const label = labels[indices[at]];
      if (label < 0) continue;
      if (totals[label] > most) [winner, most] = [label, totals[label]];
      totals[label] = 0;
    }
    return winner;
  };
}

/** The same set for every prediction, so that its tree is built once. */
const sets = new WeakMap<Float32Array, PointSet>();

export async function labelByNeighborVotes(
  engine: Engine,
  model: NeighborVoteModel,
  points: PointSet,
): Promise<Int32Array> {
  const voters = sets.get(model.voters) ?? pointSet(model.voters, points.dims);
  sets.set(model.voters, voters);
  const lists = await findNeighbors(engine, voters, model.neighbors, points);
  const { count, indices, distances } = lists;
  const vote = ballot(lists, model, gaussianVote);
  return new Int32Array(points.count).map((_, row) => {
    const start = row * count;
    // A fitted point is not outvoted.
    if (distances[start] === 0) return model.labels[indices[start]];
    return mean(distances.subarray(start, start + count)) > (model.reach ?? Infinity) ? -1 : vote(row);
  });
}

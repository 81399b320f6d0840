// What ties two groups of points together: the neighbours that they share, and the gap between them.

import type { Engine } from '../../../backend/engine.ts';
import { closestPairs, keepLeast, RUN_PAIR } from '../../../backend/passes/closest-pairs.ts';
import type { Neighbors } from '../../../backend/passes/neighbors/lists.ts';
import { findNeighbors } from '../../../backend/passes/neighbors/neighbors.ts';
import { type PointSet, selectRows } from '../../../data/point-set.ts';
import { directedGraph, edgesOf, type Graph } from '../../../math/graph.ts';
import { clusterMembers, type Partition } from '../../../math/labels.ts';
import { indicesWhere } from '../../../math/order.ts';

/** Each pair of groups once, with `from` below `to`. */
export interface GroupLinks {
  /** The tree at one end of each link. */
  readonly from: Int32Array;
  /** The tree at its other end. */
  readonly to: Int32Array;
  /** The similarity of the two. */
  readonly weights: Float64Array;
}

/** A larger group is worth a neighbour search of its own, which need not try every pair. */
const MOST_TRIED_IN_FULL = 512;
const GROUPS_BETWEEN_TICKS = 1024;

/** For each group, its points and their neighbours, each once. */
function reachOf({ count, indices }: Neighbors, members: Uint32Array[], pointCount: number): Graph {
  return directedGraph(members.length, (add) => {
    const lastReachedBy = new Int32Array(pointCount).fill(-1);
    members.forEach((rows, group) => {
      const reach = (row: number): void => {
        if (lastReachedBy[row] === group) return;
        lastReachedBy[row] = group;
        add(group, row, 1);
      };
      for (const row of rows) {
        reach(row);
        for (let entry = row * count; entry < (row + 1) * count; entry++) reach(indices[entry]);
      }
    });
  });
}

/** Links the groups whose points and neighbours overlap, weighted by the number of points in both. */
export async function sharedNeighborLinks(
  engine: Engine,
  neighbors: Neighbors,
  groups: Partition,
): Promise<GroupLinks> {
  const pointCount = groups.labels.length;
  const reach = reachOf(neighbors, clusterMembers(groups), pointCount);
  const reachers = directedGraph(pointCount, (add) => edgesOf(reach)((group, row) => add(row, group, 1)));
  const [from, to, weights]: number[][] = [[], [], []];
  const latestLink = new Int32Array(reach.count).fill(-1);
  const linkToLater = (group: number): void => {
    const firstLink = from.length;
    for (let entry = reach.starts[group]; entry < reach.starts[group + 1]; entry++) {
      // A point's groups are ascending, and this one is among them.
      for (let at = reachers.starts[reach.targets[entry] + 1] - 1; reachers.targets[at] > group; at--) {
        const other = reachers.targets[at];
        if (latestLink[other] < firstLink) {
          latestLink[other] = from.length;
          from.push(group);
          to.push(other);
          weights.push(0);
        }
        weights[latestLink[other]]++;
      }
    }
  };
  for (let group = 0; group < reach.count; group++) {
    if (group % GROUPS_BETWEEN_TICKS === 0) await engine.tick(0);
    linkToLater(group);
  }
  return { from: Int32Array.from(from), to: Int32Array.from(to), weights: Float64Array.from(weights) };
}

/** The rows of the groups, one group after another, and where each starts; the end comes last. */
function lineUp(members: readonly Uint32Array[]): { rows: Uint32Array; starts: Uint32Array } {
  const starts = new Uint32Array(members.length + 1);
  for (let group = 0; group < members.length; group++)
    starts[group + 1] = starts[group] + members[group].length;
  const rows = new Uint32Array(starts[members.length]);
  for (let group = 0; group < members.length; group++) rows.set(members[group], starts[group]);
  return { rows, starts };
}

/** For each link, the `count` least distances between its groups, ascending; Infinity where there are fewer. */
export async function closestAcross(
  engine: Engine,
  points: PointSet,
  groups: Partition,
  { from, to }: Pick<GroupLinks, 'from' | 'to'>,
  count: number,
): Promise<Float64Array> {
  const members = clusterMembers(groups);
  const larger = from.map((group, link) =>
    members[group].length < members[to[link]].length ? to[link] : group,
  );
  const { rows, starts } = lineUp(members);
  const runs = new Uint32Array(RUN_PAIR * from.length);
  const searched = directedGraph(members.length, (add) =>
    larger.forEach((group, link) => {
      if (members[group].length > MOST_TRIED_IN_FULL) add(group, link, 1);
    }),
  );
  larger.forEach((group, link) => {
    if (members[group].length > MOST_TRIED_IN_FULL) return;
    const smaller = from[link] + to[link] - group;
    runs.set([starts[smaller], starts[smaller + 1], starts[group], starts[group + 1]], RUN_PAIR * link);
  });
  const least = await closestPairs(engine, selectRows(points, rows), runs, count);

  for (const group of indicesWhere(members.length, (at) => searched.starts[at] < searched.starts[at + 1])) {
    const links = searched.targets.subarray(searched.starts[group], searched.starts[group + 1]);
    const others = lineUp(Array.from(links, (link) => members[from[link] + to[link] - group]));
    const queries = selectRows(points, others.rows);
    const { distances } = await findNeighbors(engine, selectRows(points, members[group]), count, queries);
    links.forEach((link, at) => {
      for (let entry = others.starts[at] * count; entry < others.starts[at + 1] * count; entry++)
        keepLeast(least, link * count, count, distances[entry]);
    });
  }
  return least;
}

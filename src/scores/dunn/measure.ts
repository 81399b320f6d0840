// Bezdek and Pal's six measures of the gap between clusters and three of their width, exactly.

import type { Engine } from '../../backend/engine.ts';
import { clusterDistances } from '../../backend/passes/cluster-distances.ts';
import { findNeighbors } from '../../backend/passes/neighbors/neighbors.ts';
import type { Queries } from '../../backend/search/by-rows.ts';
import { requireRoom } from '../../data/limits.ts';
import { selectRows } from '../../data/point-set.ts';
import { clusterMembers, clusterSizes } from '../../math/labels.ts';
import { sequence } from '../../math/order.ts';
import { range, sum } from '../../math/statistics.ts';
import { sumsWithinClusters } from '../../stages/scores/within-clusters.ts';
import type { Clustered } from '../point-score.ts';
import { centroidPoints, meanRadii } from '../scatter.ts';
import { closestPair, type Pair, widestPair } from './extremes.ts';

export interface Measured {
  readonly distance: number;
  /** The points that are so far apart, where the measure is of one pair. */
  readonly from?: Pair['from'];
  readonly to?: Pair['to'];
}

export function dunnRatio(separation: number, diameter: number): number {
  return separation === 0 ? 0 : separation / diameter;
}

/** Some of the points, at least one of each cluster. */
export function subset(clustered: Clustered, chosen: Uint32Array): Clustered {
  const { points, labels, rows } = clustered;
  return {
    ...clustered,
    points: selectRows(points, chosen),
    labels: Int32Array.from(chosen, (point) => labels[point]),
    rows: chosen.map((point) => rows[point]),
  };
}

/** A number for each ordered pair of clusters. */
export class PairTable {
  private readonly size: number;
  private readonly cells: Float64Array;

  constructor(size: number) {
    requireRoom(`A table of ${size} clusters by ${size}`, 8 * size * size, 'Use 1 or 4 for "between".');
    this.size = size;
    this.cells = new Float64Array(size * size);
  }

  /** Adds up the queries' sums of distances to each cluster, or keeps the greatest of another statistic. */
  async gather(
    engine: Engine,
    clustered: Clustered,
    statistic: 'sum' | 'least' | 'greatest',
    queries?: Queries,
    queryLabels: ArrayLike<number> = clustered.labels,
  ): Promise<this> {
    const { cells, size } = this;
    await clusterDistances(engine, clustered.points, {
      members: clusterMembers(clustered),
      statistic,
      queries,
      collect(row, values) {
        for (let other = 0, at = queryLabels[row] * size; other < size; other++, at++)
          cells[at] = statistic === 'sum' ? cells[at] + values[other] : Math.max(cells[at], values[other]);
      },
    });
    return this;
  }

  /** The least over all pairs of different clusters, of what `join` makes of their two cells. */
  least(join: (there: number, back: number, first: number, second: number) => number): number {
    const { cells, size } = this;
    let least = Infinity;
    for (let first = 1; first < size; first++) {
      for (let second = 0; second < first; second++)
        least = Math.min(
          least,
          join(cells[first * size + second], cells[second * size + first], first, second),
        );
    }
    return least;
  }
}

export const larger = (there: number, back: number): number => Math.max(there, back);

export async function separationOf(engine: Engine, clustered: Clustered, between: number): Promise<Measured> {
  if (between === 1) return closestPair(engine, clustered);
  if (between === 4) {
    const { distances } = await findNeighbors(engine, centroidPoints(clustered), 1);
    return { distance: range(distances)[0] };
  }
  const sizes = clusterSizes(clustered);
  const table = new PairTable(clustered.clusterCount);
  if (between === 3) {
    await table.gather(engine, clustered, 'sum');
    return { distance: table.least((sum, _, first, second) => sum / (sizes[first] * sizes[second])) };
  }
  if (between === 5) {
    await table.gather(engine, clustered, 'sum', centroidPoints(clustered), sequence(sizes.length));
    return {
      distance: table.least((there, back, first, second) => (there + back) / (sizes[first] + sizes[second])),
    };
  }
  await table.gather(engine, clustered, between === 2 ? 'greatest' : 'least');
  return { distance: table.least(larger) };
}

export async function diameterOf(engine: Engine, clustered: Clustered, within: number): Promise<Measured> {
  if (within === 1) return widestPair(engine, clustered);
  if (within === 3) return { distance: 2 * range(meanRadii(clustered, centroidPoints(clustered)))[1] };
  const members = clusterMembers(clustered);
  const sums = await sumsWithinClusters(engine, clustered.points, members);
  const means = members.map(
    (rows) => sum(Float64Array.from(rows, (row) => sums[row])) / (rows.length * (rows.length - 1) || 1),
  );
  return { distance: range(means)[1] };
}

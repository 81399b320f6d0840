// The random parts of k-medoids: a weighted sample that stands for all points, and a start within it.

import type { Engine } from '../../../backend/engine.ts';
import { firstCopies } from '../../../data/copies.ts';
import { type PointSet, pairDistance } from '../../../data/point-set.ts';
import { descendingOrder, indicesWhere } from '../../../math/order.ts';
import type { Random } from '../../../math/random.ts';
import { sum } from '../../../math/statistics.ts';
import type { MedoidClusters } from '../../../stages/medoids.ts';

export interface WeightedRows {
  readonly rows: Uint32Array;
  /** One for each of `rows`. */
  readonly weights: Float64Array;
}

/** The first row at each place that has any weight, with the weight of all its copies. */
export function distinctRows(points: PointSet, weights?: Float64Array): WeightedRows {
  const copies = firstCopies(points);
  const firstWeighted = new Int32Array(points.count).fill(-1);
  const totals = new Float64Array(points.count);
  for (let row = 0; row < points.count; row++) {
    if (weights?.[row] === 0) continue;
    if (firstWeighted[copies[row]] < 0) firstWeighted[copies[row]] = row;
    totals[firstWeighted[copies[row]]] += weights?.[row] ?? 1;
  }
  const rows = indicesWhere(points.count, (row) => totals[row] > 0);
  return { rows, weights: Float64Array.from(rows, (row) => totals[row]) };
}

/** Each row's share of the cost plus its share of its cluster: small and remote groups come out high. */
function importanceIn(clusters: MedoidClusters, { rows, weights }: WeightedRows): Float64Array {
  const { labels, distances, cost, clusterCount } = clusters;
  const clusterWeights = new Float64Array(clusterCount);
  for (let at = 0; at < rows.length; at++) clusterWeights[labels[rows[at]]] += weights[at];
  return weights.map(
    (weight, at) =>
      (weight * distances[rows[at]]) / (cost || 1) +
      weight / (clusterCount * clusterWeights[labels[rows[at]]]),
  );
}

/**
 * `size` different rows, weighted so that a sum over them estimates the sum over all: Duffield, Lund
 * and Thorup's priority sampling. It favours the rows that matter in `known`.
 */
export function drawSample(
  all: WeightedRows,
  size: number,
  random: Random,
  known?: MedoidClusters,
): WeightedRows {
  if (all.rows.length <= size) return all;
  const importance = known ? importanceIn(known, all) : all.weights;
  const priorities = importance.map((value) => value / random.uniform());
  const order = descendingOrder(priorities);
  const threshold = priorities[order[size]];
  const drawn = order.slice(0, size).sort();
  return {
    rows: drawn.map((at) => all.rows[at]),
    weights: Float64Array.from(drawn, (at) => all.weights[at] * Math.max(1, threshold / importance[at] || 1)),
  };
}

/** `k` of the points, which are distinct, each drawn by its weight times its distance to those before. */
export async function seedMedoids(
  engine: Engine,
  points: PointSet,
  weights: Float64Array,
  k: number,
  random: Random,
): Promise<Int32Array> {
  const medoids = new Int32Array(k);
  const nearest = new Float64Array(points.count).fill(Infinity);
  const odds = weights.slice();
  for (let cluster = 0; cluster < k; cluster++) {
    await engine.tick(0);
    let left = random.uniform() * sum(odds);
    for (let row = 0; row < points.count && left >= 0; row++) {
      if (nearest[row] === 0) continue;
      medoids[cluster] = row;
      left -= odds[row];
    }
    for (let row = 0; row < points.count; row++) {
      nearest[row] = Math.min(nearest[row], pairDistance(points, row, medoids[cluster]));
      odds[row] = weights[row] * nearest[row];
    }
  }
  return medoids;
}

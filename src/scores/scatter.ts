import { type PointSet, pairDistance, pointSet } from '../data/point-set.ts';
import { meansByLabel } from '../math/cluster-statistics.ts';
import { clusterSizes } from '../math/labels.ts';
import type { Clustered } from './point-score.ts';

export function centroidPoints(clustered: Clustered): PointSet {
  const { dims, metric } = clustered.points;
  return pointSet(Float32Array.from(meansByLabel(clustered.points, clustered)), dims, metric);
}

/** The mean distance of each cluster's points from its centre. */
export function meanRadii(clustered: Clustered, centers: PointSet): Float64Array {
  const { points, labels } = clustered;
  const sizes = clusterSizes(clustered);
  const radii = new Float64Array(centers.count);
  for (let row = 0; row < labels.length; row++)
    radii[labels[row]] += pairDistance(points, row, labels[row], centers) / sizes[labels[row]];
  return radii;
}

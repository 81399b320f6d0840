import { type PointSet, pairDistance, pointSet } from '../data/point-set.ts';
import { clusterSizes } from '../math/labels.ts';
import type { Clustered } from './define.ts';

/** The mean of each cluster, flat and in f64. */
export function centroids(clustered: Clustered): Float64Array {
  const { points, labels, clusterCount } = clustered;
  const { data, dims } = points;
  const sizes = clusterSizes(clustered);
  const sums = new Float64Array(clusterCount * dims);
  for (let row = 0; row < labels.length; row++) {
    for (let column = 0; column < dims; column++)
      sums[labels[row] * dims + column] += data[row * dims + column];
  }
  return sums.map((total, at) => total / sizes[Math.floor(at / dims)]);
}

export function centroidPoints(clustered: Clustered): PointSet {
  const { dims, metric } = clustered.points;
  return pointSet(Float32Array.from(centroids(clustered)), dims, metric);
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

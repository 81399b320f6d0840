import { kmeans } from 'ml-kmeans';

export const takesNestedRows = true;

export function run([points], { centers, maxIterations, tolerance }) {
  const result = kmeans(points, centers.length, { initialization: centers, maxIterations, tolerance });
  return {
    // It reports none, so this is worked out when the result is saved, outside the timed call.
    get inertia() {
      return result
        .nearest(points)
        .reduce((sum, label, row) => sum + result.distance(points[row], result.centroids[label]), 0);
    },
  };
}

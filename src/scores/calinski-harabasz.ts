import { hostSteps } from '../backend/workload.ts';
import { meansByLabel } from '../math/cluster-statistics.ts';
import { type Clustered, defineScore } from './point-score.ts';

function varianceRatio(clustered: Clustered): number {
  const { points, labels, clusterCount } = clustered;
  const { data, dims, count } = points;
  const centers = meansByLabel(points, clustered);
  const middle = meansByLabel(points, { labels: new Int32Array(count), clusterCount: 1 });
  let between = 0;
  let within = 0;
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < dims; column++) {
      const center = centers[labels[row] * dims + column];
      between += (center - middle[column]) ** 2;
      within += (data[row * dims + column] - center) ** 2;
    }
  }
  if (within === 0) return between > 0 ? Infinity : 0;
  return (between * (count - clusterCount)) / (within * (clusterCount - 1));
}

/** @see T. Caliński and J. Harabasz, "A dendrite method for cluster analysis", Communications in Statistics 3, 1974 */
export const calinskiHarabasz = defineScore({
  name: 'calinskiHarabasz',
  summary: 'The variance between clusters over the variance within them; higher is better',
  options: {},
  workload: (points) => [hostSteps(points, 5 * points.dims)],
  run: (engine, clustered) => engine.stage('variances', 1, () => varianceRatio(clustered)),
});

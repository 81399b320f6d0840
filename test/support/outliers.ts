import { Random } from '../../src/math/random.ts';

/** The chance that an outlier scores above an inlier; a tie counts half. */
export function auroc(scores, isOutlier) {
  const order = Array.from(scores, (_, row) => row).sort((a, b) => scores[a] - scores[b]);
  let [inliers, wins] = [0, 0];
  for (let first = 0, end = 0; first < order.length; first = end) {
    let outliers = 0;
    for (; end < order.length && scores[order[end]] === scores[order[first]]; end++)
      outliers += Number(isOutlier[order[end]]);
    wins += outliers * (inliers + (end - first - outliers) / 2);
    inliers += end - first - outliers;
  }
  return wins / (inliers * (order.length - inliers));
}

/** Slanted Gaussians without their tails, each in a shell of outliers, as the SDCOR paper makes them. */
export function shelledClusters({ count, dims, clusters, outliers, seed = 0 }) {
  const random = new Random(seed);
  const vector = (draw) => Array.from({ length: dims }, draw);
  const slants = Array.from({ length: clusters }, () => vector(() => vector(() => 2 * random.uniform() - 1)));
  const drawn = Array.from({ length: count }, (_, row) => {
    const [cluster, isOutlier] = [row % clusters, row < outliers];
    let round = vector(() => random.normal());
    while (Math.hypot(...round) > Math.sqrt(dims)) round = vector(() => random.normal());
    const stretch = isOutlier ? ((4 + 2 * random.uniform()) * Math.sqrt(dims)) / Math.hypot(...round) : 1;
    const point = slants[cluster].map(
      (weights) => stretch * weights.reduce((total, weight, at) => total + weight * round[at], 0),
    );
    point[cluster % dims] += 10 * dims * (1 + Math.floor(cluster / dims));
    return { point, cluster, isOutlier };
  });
  random.shuffle(drawn);
  return {
    rows: drawn.map(({ point }) => point),
    truth: drawn.map(({ cluster }) => cluster),
    isOutlier: drawn.map(({ isOutlier }) => isOutlier),
  };
}

// The default on Fashion-MNIST with k = 10, beside k-means and beside an exact neighbour search.

import { adjustedRandIndex, cluster, kMeans, nearestNeighbors } from '../../src/index.ts';
import { fashion } from '../fashion.ts';

const COUNT = 70_000;
/** The exact search costs the same for every query, so a slice of them tells its time. */
const TIMED_QUERIES = 1400;

const { data, dims, truth } = fashion(COUNT);
for (const method of [cluster, kMeans]) {
  const { labels, timings } = await method({ data, dims }, { k: 10, backend: 'cpu' });
  const index = adjustedRandIndex(labels, truth).toFixed(3);
  console.log(
    `${method.definition.name}: adjusted Rand index ${index} in ${(timings.total / 1000).toFixed(1)} s`,
  );
}
const queries = { data: data.subarray(0, TIMED_QUERIES * dims), dims };
const { timings } = await nearestNeighbors({ data, dims }, { neighbors: 16, queries, backend: 'cpu' });
console.log(`exact search: about ${((timings.neighbors / 1000) * (COUNT / TIMED_QUERIES)).toFixed(0)} s`);

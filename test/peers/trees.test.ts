import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, agglomerative, cut, hdbscan, spanningTree } from '../../src/index.ts';
import { dataset } from '../figures/support.ts';
import { BACKENDS } from '../support/engines.ts';
import { python, runPeer } from './support.ts';

const LINKAGES = `
from scipy.cluster.hierarchy import fcluster, linkage
trees = {name: linkage(np.array(rows), name) for name in ['single', 'average', 'complete', 'ward']}
answer = {name: dict(matrix=tree, labels=fcluster(tree, k, 'maxclust')) for name, tree in trees.items()}`;

const TREE_WEIGHT = `
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform
distances = squareform(pdist(np.array(rows), metric))
cores = np.sort(distances)[:, minPoints - 1]
weights = np.maximum(distances, np.maximum.outer(cores, cores))
answer = linkage(squareform(weights, checks=False), 'single')[:, 2].sum()`;

const HDBSCAN = `
given <- jsonlite::fromJSON(file("stdin"))
fit <- dbscan::hdbscan(given$rows, minPts = given$minClusterSize)
cat(jsonlite::toJSON(list(labels = fit$cluster - 1, heights = fit$hc$height), digits = NA))`;

describe('linkages beside scipy', () => {
  it.each(['fcps/engytime', 'fcps/chainlink', 'sipu/s2', 'shapes/hdbscan', 'uci/wine', 'uci/wdbc'])(
    '%s',
    async (name) => {
      const { rows, truth } = dataset(name);
      const k = new Set(truth).size;
      for (const [linkage, { matrix, labels }] of Object.entries(python(LINKAGES, { rows, k }))) {
        expect(adjustedRandIndex(cut(matrix, { k }).labels, labels)).toBe(1);
        for (const backend of BACKENDS) {
          const ours = await agglomerative(rows, { k, linkage, backend });
          expect(adjustedRandIndex(ours.labels, labels), `${linkage} on ${backend}`).toBe(1);
          expect(ours.tree.merges.at(-2) / matrix.at(-1)[2]).toBeCloseTo(1, 5);
        }
      }
    },
  );
});

describe('the weight of the spanning tree beside scipy', () => {
  it.each([
    ['sipu/d31', 'euclidean', 1],
    ['sipu/a1', 'euclidean', 30],
    ['fcps/atom', 'chebyshev', 5],
    ['uci/wdbc', 'cosine', 5],
  ])('%s, %s, minPoints %i', async (name, metric, minPoints) => {
    const { rows } = dataset(name);
    const weight = python(TREE_WEIGHT, { rows, metric, minPoints });
    for (const backend of BACKENDS) {
      const { distances } = await spanningTree(rows, { metric, minPoints, backend });
      expect(distances.reduce((sum, distance) => sum + distance, 0) / weight).toBeCloseTo(1, 5);
    }
  });
});

describe(`hdbscan beside R's dbscan package`, () => {
  /** Checks that the hierarchies have the same heights, and gives the lower ARI of the two backends. */
  async function compare(name, minClusterSize) {
    const { rows } = dataset(name);
    const packages = 'r-cran-dbscan and r-cran-jsonlite';
    const { labels, heights } = runPeer('Rscript', ['-e', HDBSCAN], { rows, minClusterSize }, packages);
    const scores = [];
    for (const backend of BACKENDS) {
      const ours = await hdbscan(rows, { minClusterSize, backend });
      const gaps = heights.map((height, merge) => Math.abs(ours.tree.merges[4 * merge + 2] - height));
      expect(Math.max(...gaps) / heights.at(-1)).toBeLessThan(1e-5);
      scores.push(adjustedRandIndex(ours.labels, labels));
    }
    return Math.min(...scores);
  }

  it.each([
    ['shapes/hdbscan', 15],
    ['sipu/aggregation', 10],
    ['sipu/compound', 5],
    ['sipu/jain', 5],
    ['sipu/d31', 20],
    ['sipu/s1', 25],
    ['fcps/target', 5],
    ['fcps/chainlink', 5],
    ['uci/wdbc', 10],
  ])('%s, minClusterSize %i, has the same labels', async (name, minClusterSize) => {
    expect(await compare(name, minClusterSize)).toBeGreaterThanOrEqual(0.99);
  });

  // On these, R computes other stabilities than scikit-learn does, and so selects other clusters.
  it.each([
    ['sipu/r15', 5],
    ['uci/seeds', 5],
    ['uci/banknote', 10],
    ['shapes/hdbscan', 5],
  ])('%s, minClusterSize %i, has the same hierarchy', compare);
});

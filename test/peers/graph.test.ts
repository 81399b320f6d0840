import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, dbscan, euclideanClusters, spectral } from '../../src/index.ts';
import { dataset } from '../figures/support.ts';
import { BACKENDS } from '../support/engines.ts';
import { groups } from '../support/points.ts';
import { python } from './support.ts';

// No radius is a distance that its set holds: there, f32 and f64 could decide differently.
const DBSCAN_CASES = [
  ['shapes/chameleon_t4_8k', { radius: 8.5, minPoints: 15 }],
  ['sipu/aggregation', { radius: 1.23, minPoints: 8, metric: 'manhattan' }],
  ['sipu/compound', { radius: 1.03, minPoints: 4, metric: 'chebyshev' }],
  ['sipu/compound', { radius: 1.51, minPoints: 12, weighted: true }],
  ['uci/pendigits', { radius: 27.7, minPoints: 10 }],
  ['uci/seeds', { radius: 2e-4, minPoints: 5, metric: 'cosine' }],
  ['sipu/d31', { radius: 0.3001, minPoints: 1 }],
].map(([name, { weighted, ...options }]) => {
  const { rows } = dataset(name);
  return { name, rows, options: { ...options, weights: weighted && rows.map((_, row) => row % 4) } };
});

// Sets with no duplicates, and so few tied distances that both sides build the same graph.
const SPECTRAL_CASES = [
  ['fcps/chainlink', 2],
  ['fcps/engytime', 2],
  ['sipu/s2', 15],
  ['sipu/d31', 31],
  ['uci/seeds', 3],
].map(([name, k]) => ({ name, rows: dataset(name).rows, k }));

const peer = python(
  `
import warnings
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import eigsh
from sklearn.cluster import DBSCAN, SpectralClustering
warnings.simplefilter("ignore")
answer = {"dbscan": [], "spectral": []}
for case in dbscan:
    options = case["options"]
    fit = DBSCAN(options["radius"], min_samples=options["minPoints"], metric=options.get("metric", "euclidean"))
    fit.fit(case["rows"], sample_weight=options.get("weights"))
    answer["dbscan"].append({"labels": fit.labels_, "core": fit.core_sample_indices_})
for case in spectral:
    fit = SpectralClustering(case["k"], affinity="nearest_neighbors", n_neighbors=11, random_state=0)
    fit.fit(np.array(case["rows"]))
    values = eigsh(laplacian(fit.affinity_matrix_, normed=True).tocsc(), case["k"], sigma=-1e-3)[0]
    answer["spectral"].append({"labels": fit.labels_, "eigenvalues": np.sort(values)})`,
  { dbscan: DBSCAN_CASES, spectral: SPECTRAL_CASES },
);

describe.each(BACKENDS)('beside scikit-learn, on %s', (backend) => {
  DBSCAN_CASES.forEach(({ name, rows, options }, index) => {
    // Each metric has kernels of its own to compile, and the parity tests cover those.
    if (backend === 'gpu' && options.metric) return;
    it(`dbscan has the same core points, clusters and noise on ${name}, radius ${options.radius}`, async () => {
      const expected = peer.dbscan[index];
      const { labels, core, clusterCount } = await dbscan(rows, { ...options, backend });
      expect(clusterCount).toBeGreaterThan(1);
      expect([...core.keys()].filter((row) => core[row])).toEqual(expected.core);
      expect(expected.core.map((row) => labels[row])).toEqual(
        expected.core.map((row) => expected.labels[row]),
      );
      expect(Array.from(labels, (label) => label < 0)).toEqual(expected.labels.map((label) => label < 0));
    });
  });

  it('euclideanClusters is DBSCAN with one point', async () => {
    const { rows, options } = DBSCAN_CASES.at(-1);
    const { labels } = await euclideanClusters(rows, { radius: options.radius, backend });
    expect(groups(labels)).toEqual(groups(peer.dbscan.at(-1).labels));
  });

  SPECTRAL_CASES.forEach(({ name, rows, k }, index) => {
    it(`spectral has the same eigenvalues and clusters on ${name}`, async () => {
      const expected = peer.spectral[index];
      const { labels, eigenvalues } = await spectral(rows, { k, backend });
      const errors = expected.eigenvalues.map((value, j) => Math.abs(value - eigenvalues[j]));
      expect(Math.max(...errors)).toBeLessThan(1e-3 * eigenvalues[k - 1] + 1e-12);
      expect(adjustedRandIndex(labels, expected.labels)).toBeGreaterThan(0.99);
    });
  });
});

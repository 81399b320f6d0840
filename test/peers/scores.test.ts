import { describe, expect, it } from 'vitest';
import {
  accuracy,
  adjustedRandIndex,
  calinskiHarabasz,
  daviesBouldin,
  densityPeaks,
  dunnIndex,
  kMedoids,
  normalizedMutualInfo,
  purity,
  silhouette,
} from '../../src/index.ts';
import { dataset } from '../figures/support.ts';
import { BACKENDS } from '../support/engines.ts';
import { python } from './support.ts';

const OF_LABELS = { adjustedRandIndex, normalizedMutualInfo, accuracy, purity };
const OF_POINTS = { silhouette, calinskiHarabasz, daviesBouldin, dunnIndex };

const SCORES = `
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn import metrics
X, labels = np.array(rows, float), np.array(labels)
table = metrics.cluster.contingency_matrix(labels, truth)
D, same = cdist(X, X), labels[:, None] == labels
answer = {
  'ofLabels': [
    ['adjustedRandIndex', {}, metrics.adjusted_rand_score(labels, truth)],
    ['accuracy', {}, table[linear_sum_assignment(-table)].sum() / len(X)],
    ['purity', {}, table.max(1).sum() / len(X)],
    *(['normalizedMutualInfo', {'average': a}, metrics.normalized_mutual_info_score(labels, truth, average_method=a)]
      for a in ['arithmetic', 'geometric', 'min', 'max']),
  ],
  'ofPoints': [
    ['calinskiHarabasz', {}, metrics.calinski_harabasz_score(X, labels)],
    ['daviesBouldin', {}, metrics.davies_bouldin_score(X, labels)],
    ['dunnIndex', {}, D[~same].min() / D[same].max()],
    ['silhouette', {'squared': True}, metrics.silhouette_score(X, labels, metric='sqeuclidean')],
    *(['silhouette', {'metric': m}, metrics.silhouette_score(X, labels, metric=m)]
      for m in ['euclidean', 'manhattan', 'chebyshev', 'cosine']),
  ],
}`;

/** Kaufman and Rousseeuw's BUILD and SWAP, on the whole matrix. */
const PAM = `
from scipy.spatial.distance import cdist
D = cdist(rows, rows)
def best_addition(medoids):
    costs = np.minimum(D, D[medoids].min(0, initial=np.inf)).sum(1)
    return costs.min(), medoids + [int(costs.argmin())]
medoids = []
for _ in range(k):
    answer, medoids = best_addition(medoids)
while (swap := min(best_addition(medoids[:i] + medoids[i + 1:]) for i in range(k)))[0] < answer * (1 - 1e-12):
    answer, medoids = swap`;

describe.each([
  ['uci/iris', 4],
  ['uci/wdbc', 2],
  ['uci/segment', 12],
  ['sipu/d31', 200],
])('%s in %d clusters', (name, k) => {
  it('has the scores of scikit-learn and scipy, to five digits', async () => {
    const { rows, truth } = dataset(name);
    const { labels } = await densityPeaks(rows, { k, backend: 'cpu' });
    const { ofLabels, ofPoints } = python(SCORES, { rows, labels, truth });
    const check = (value, [score, options, expected]) =>
      expect(Math.abs(value / expected - 1), `${score} ${JSON.stringify(options)}`).toBeLessThan(1e-5);
    for (const peer of ofLabels) check(OF_LABELS[peer[0]](labels, truth, peer[1]), peer);
    for (const backend of BACKENDS) {
      for (const peer of ofPoints)
        check(await OF_POINTS[peer[0]](rows, labels, { ...peer[1], backend }), peer);
    }
  });
});

it.each([
  ['uci/iris', 3],
  ['uci/wine', 3],
  ['uci/ecoli', 8],
  ['sipu/r15', 15],
  ['sipu/aggregation', 7],
])('kMedoids on %s costs at most a thousandth more than PAM', async (name, k) => {
  const { rows } = dataset(name);
  const cost = python(PAM, { rows, k });
  for (const backend of BACKENDS)
    expect((await kMedoids(rows, { k, backend })).cost / cost).toBeLessThan(1.001);
});

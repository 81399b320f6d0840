import { describe, expect, it } from 'vitest';
import { pointSet } from '../../src/data/point-set.ts';
import { adjustedRandIndex, pca } from '../../src/index.ts';
import { dot } from '../../src/math/matrix.ts';
import { mean } from '../../src/math/statistics.ts';
import { asComponents } from '../../src/models/gaussians.ts';
import { refineMixture } from '../../src/stages/mixture/fit.ts';
import { labelSoftly } from '../../src/stages/mixture/soft-clusters.ts';
import { dataset } from '../figures/support.ts';
import { BACKENDS, onEngine } from '../support/engines.ts';
import { python } from './support.ts';

const PCA_PROGRAM = `
from sklearn.decomposition import PCA
fits = [PCA(4, svd_solver="full").fit(np.array(rows, float)) for rows in sets]
answer = [dict(axes=fit.components_, variances=fit.explained_variance_, ratios=fit.explained_variance_ratio_) for fit in fits]`;

// GaussianMixture starts from this very run of k-means.
const MIXTURE_PROGRAM = `
from sklearn.cluster import KMeans
from sklearn.mixture import GaussianMixture
def fit(rows, k, covariance):
    rows = np.array(rows, float)
    start = KMeans(k, n_init=1, random_state=0).fit(rows)
    mixture = GaussianMixture(k, covariance_type=covariance[:4], random_state=0).fit(rows)
    return dict(startLabels=start.labels_, startCenters=start.cluster_centers_, labels=mixture.predict(rows),
                logLikelihood=mixture.score(rows), iterations=mixture.n_iter_)
answer = [fit(*case) for case in cases]`;

describe('pca against scikit-learn', () => {
  const names = ['iris', 'wine', 'wdbc', 'optdigits-test', 'olivetti'];
  const sets = names.map((name) => dataset(`uci/${name}`).rows);
  const answers = python(PCA_PROGRAM, { sets });
  it.each(names.flatMap((name, at) => BACKENDS.map((backend) => [name, backend, at])))(
    '%s on %s',
    async (_, backend, at) => {
      const result = await pca(sets[at], { dims: 4, backend });
      const { axes, variances, ratios } = answers[at];
      axes.forEach((axis, rank) => {
        expect(Math.abs(dot(axis, result.components[rank]))).toBeCloseTo(1, 6);
        expect(result.explainedVariance[rank] / variances[rank]).toBeCloseTo(1, 4);
        expect(result.explainedVarianceRatio[rank]).toBeCloseTo(ratios[rank], 5);
      });
    },
  );
});

describe('Gaussian mixtures against scikit-learn, from the same start', () => {
  const cases = ['uci/iris', 'uci/wine', 'uci/wdbc', 'uci/segment', 'uci/optdigits-test', 'sipu/s2'].flatMap(
    (name) => {
      const { rows, truth } = dataset(name);
      const exact = rows.map((row) => row.map(Math.fround));
      return ['full', 'diagonal'].map((covariance) => ({
        name,
        covariance,
        rows: exact,
        k: new Set(truth).size,
      }));
    },
  );
  const answers = python(MIXTURE_PROGRAM, {
    cases: cases.map(({ rows, k, covariance }) => [rows, k, covariance]),
  });
  const runs = cases.flatMap((entry, at) =>
    BACKENDS.map((backend) => ({ ...entry, backend, peer: answers[at] })),
  );
  it.each(runs)('$name, $covariance, on $backend', async ({ rows, covariance, backend, peer }) => {
    const asSet = (nested) => pointSet(Float32Array.from(nested.flat()), rows[0].length);
    const points = asSet(rows);
    const start = { labels: Int32Array.from(peer.startLabels), centers: asSet(peer.startCenters) };
    await onEngine(backend, async (engine) => {
      const fit = await refineMixture(engine, points, start, { covariance });
      const { labels, scores } = await labelSoftly(engine, points, asComponents(fit), false);
      expect.soft(fit.iterations).toBe(peer.iterations);
      expect.soft(mean(scores)).toBeCloseTo(peer.logLikelihood, 3);
      expect(adjustedRandIndex(labels, peer.labels)).toBeGreaterThan(0.999);
    });
  });
});

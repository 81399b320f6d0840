import { expect, it } from 'vitest';
import { adjustedRandIndex, cluster } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { between, dataset, figures, shapeSets } from './support.ts';

const REAL =
  'iris seeds banknote ecoli segment optdigits pendigits satellite usps coil20 libras synthetic-control';
const SETS = { shapes: shapeSets, real: () => REAL.split(' ').map((name) => dataset(`uci/${name}`)) };

it.each([
  ['shapes', 0.89, 0.84, BACKENDS],
  ['real', 0.62, 0.52, ['cpu']],
])(
  'reaches on the %s sets a mean ARI of %d with k and %d without',
  async (name, withK, withoutK, backends) => {
    const sets = SETS[name]();
    for (const backend of backends) {
      const means = [0, 0];
      for (const { rows, truth } of sets) {
        const scored = (_, row) => truth[row] !== 'noise';
        for (const [which, k] of [new Set(truth.filter(scored)).size, undefined].entries()) {
          const { labels } = await cluster(rows, { k, backend });
          means[which] += adjustedRandIndex(labels.filter(scored), truth.filter(scored)) / sets.length;
        }
      }
      expect(means[0]).toBeGreaterThanOrEqual(withK);
      expect(means[1]).toBeGreaterThanOrEqual(withoutK);
    }
  },
);

figures(cluster, [['sipu/birch2', {}, { clusters: 100, ari: between(0.99, 1) }]]);

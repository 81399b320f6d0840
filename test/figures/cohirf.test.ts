import { expect, it } from 'vitest';
import { adjustedRandIndex, cohirf } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { blobs } from '../support/points.ts';
import { between, figures } from './support.ts';

const SEEDS = [0, 1, 2, 3, 4];

/** The run of the median score. Each range below is that of single runs of an independent program. */
async function medianRun(rows, { firstColumn = 0, ...options }, { truth }) {
  const points = rows.map((row) => row.slice(firstColumn));
  const runs = [];
  for (const seed of SEEDS) runs.push(await cohirf(points, { ...options, seed, scale: 'zscore' }));
  const score = ({ labels }) => adjustedRandIndex(labels, truth);
  return runs.sort((a, b) => score(a) - score(b))[SEEDS.length >> 1];
}

function published(features, repetitions, baseClusters, more) {
  return { features, repetitions, baseClusters, weighted: false, ...more };
}
const RBF = { medoid: 'rbf', medoidSample: 0 };

figures(medianRun, [
  ['uci/iris', { k: 3 }, { ari: between(0.571, 0.676) }],
  ['uci/wine', { k: 3 }, { ari: between(0.897, 0.913) }],
  ['uci/ecoli', { k: 8 }, { ari: between(0.451, 0.658) }],
  ['fcps/hepta', { k: 7 }, { ari: '1.000' }],
  ['sipu/r15', { k: 15 }, { ari: between(0.962, 0.982) }],
  ['uci/iris', published(26, 7, 4), { ari: between(0.37, 0.61) }],
  ['uci/iris', published(21, 3, 5, RBF), { ari: between(0.43, 0.65) }],
  ['uci/ecoli', published(11, 10, 7), { ari: between(0.22, 0.7) }],
  ['uci/ecoli', published(25, 4, 7, RBF), { ari: between(0.37, 0.74) }],
  ['uci/segment', published(2, 8, 8, { medoidSample: 1000, firstColumn: 3 }), { ari: between(0.3, 0.5) }],
]);

it.each(BACKENDS)('counts three blobs in 1202 columns on %s', async (backend) => {
  const random = new Random(1);
  const centers = [0, 1, 2].map(() => Array.from({ length: 1202 }, () => 20 * random.uniform() - 10));
  const { rows, truth } = blobs({ centers, count: 1202 });
  expect(adjustedRandIndex((await cohirf(rows, { backend })).labels, truth)).toBe(1);
});

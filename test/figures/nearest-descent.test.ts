import { nearestDescent } from '../../src/index.ts';
import { figures } from './support.ts';

figures(nearestDescent, [
  ['uci/banknote', { k: 2 }, { nmiMax: '0.930', ari: '0.962' }],
  ['uci/banknote', { k: 2, weight: 'product' }, { nmiMax: '0.930', ari: '0.962' }],
  ['uci/banknote', { k: 2, weight: 'length' }, { nmiMax: '0.173', ari: '0.133' }],
  ['sipu/aggregation', { k: 7 }, { nmiMax: '0.996', ari: '0.998' }],
  ['sipu/aggregation', { k: 7, quantile: 0.03 }, { ari: '0.91' }],
  ['sipu/aggregation', {}, { clusters: 8 }],
  ['sipu/flame', {}, { clusters: 2, ari: '1.000' }],
  ['sipu/spiral', {}, { clusters: 3, ari: '1.000' }],
  ['sipu/r15', {}, { clusters: 15, nmiMax: '0.994', ari: '0.993' }],
  ['sipu/s1', {}, { clusters: 15, nmiMax: '0.990', ari: '0.990' }],
  ['sipu/s2', {}, { clusters: 15, nmiMax: '0.942', ari: '0.931' }],
  ['sipu/unbalance', { k: 8 }, { nmiMax: '0.999', ari: '1.000' }],
  ['sipu/jain', { k: 2 }, { ari: '0.64' }],
]);

/** Adds a point far to the left, and leaves it out of the score. */
async function withOutlier(rows, options) {
  const xs = rows.map(([x]) => x);
  const meanY = rows.reduce((total, [, y]) => total + y, 0) / rows.length;
  const { labels } = await nearestDescent([...rows, [2 * Math.min(...xs) - Math.max(...xs), meanY]], options);
  return { labels: labels.subarray(0, -1) };
}

figures(withOutlier, [
  ['sipu/flame', { k: 2, weight: 'length' }, { ari: '0.000' }],
  ['sipu/flame', { k: 2, weight: 'product' }, { ari: '1.000' }],
  ['sipu/r15', { k: 15, weight: 'product' }, { ari: '0.928' }],
  ['sipu/r15', { k: 15, weight: 'kappa' }, { ari: '0.993' }],
]);

import { clusivat } from '../../src/index.ts';
import { between, figures } from './support.ts';

figures(clusivat, [
  ['sipu/s1', { k: 15 }, { ari: '0.99' }],
  ['sipu/s1', { k: 15, minClusterSize: 1 }, { ari: between(0.51, 0.68) }],
  ['sipu/s1', {}, { clusters: 15 }],
  ['sipu/unbalance', { k: 8 }, { ari: '1.00' }],
  ['fcps/chainlink', {}, { clusters: 2, ari: '1.00' }],
  ['sipu/spiral', {}, { clusters: 3, ari: '1.00' }],
  ['sipu/flame', {}, { clusters: 2, ari: '1.00' }],
  ['sipu/flame', { k: 2, minClusterSize: 1 }, { ari: '0.01' }],
  ['fcps/target', { k: 6 }, { ari: '0.65' }],
  ['fcps/target', { k: 6, minClusterSize: 1 }, { ari: '1.00' }],
  ['sipu/aggregation', { k: 7 }, { ari: '0.82' }],
]);

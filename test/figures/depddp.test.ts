import { depddp } from '../../src/index.ts';
import { figures } from './support.ts';

figures(depddp, [
  ['sipu/s1', { minClusterSize: 1 }, { clusters: 23, ari: '0.968', purity: '0.993' }],
  ['sipu/s4', { minClusterSize: 1 }, { clusters: 29, ari: '0.566', purity: '0.780' }],
  ['sipu/s1', {}, { clusters: 21, ari: '0.968' }],
  ['sipu/d31', {}, { clusters: 36, ari: '0.890' }],
  ['sipu/unbalance', {}, { clusters: 8, ari: '1.000' }],
  ['sipu/r15', {}, { clusters: 11, ari: '0.539' }],
  ['sipu/s1', { k: 15 }, { ari: '0.966' }],
  ['uci/optdigits-test', { k: 10 }, { ari: '0.332' }],
  ['sipu/birch1', { k: 100 }, { ari: '0.519' }],
  ['fcps/tetra', { k: 4 }, { ari: '0.53' }],
  ['fcps/tetra', {}, { clusters: 1 }],
]);

import { cellPeaks } from '../../src/index.ts';
import { between, figures } from './support.ts';

figures(cellPeaks, [
  ['sipu/aggregation', { k: 7, radiusDivisor: 9 }, { purity: '0.9937', ari: '0.9876', nmi: '0.9823' }],
  ['sipu/aggregation', { k: 7, radiusDivisor: 6 }, { ari: '0.9978' }],
  ['sipu/flame', { k: 2, radiusDivisor: 4 }, { purity: '0.9917', ari: '0.9666', nmi: '0.9355' }],
  ['sipu/flame', { k: 2, radiusDivisor: 2 }, { ari: '1.0000' }],
  ['sipu/s1', { k: 15, radiusDivisor: 9 }, { purity: '0.9952', ari: '0.9897', nmi: '0.9896' }],
  ['sipu/r15', { k: 15 }, { ari: '0.982' }],
  ['sipu/flame', { k: 2, variant: 'exemplar', radiusDivisor: 2 }, { ari: between(0.512, 0.967) }],
  ['sipu/s1', { k: 15, variant: 'exemplar', radiusDivisor: 4 }, { ari: between(0.9705, 0.9875) }],
  ['uci/satellite', { k: 6, variant: 'exemplar', radiusDivisor: 4 }, { ari: between(0.512, 0.553) }],
]);

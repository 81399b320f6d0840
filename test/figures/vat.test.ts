import { vat } from '../../src/index.ts';
import { range, sum } from '../../src/math/statistics.ts';
import { figures } from './support.ts';

figures(
  vat,
  [
    ['uci/iris', { k: 3 }, { length: '43.3727', longest: '1.6401', ari: '0.89' }],
    ['uci/iris', { k: 3, minClusterSize: 1 }, { ari: '0.56' }],
    ['sipu/birch2', { k: 100, subsample: 0.01 }, { ari: '1.00' }],
  ],
  { length: ({ height }) => sum(height), longest: ({ height }) => range(height)[1] },
);

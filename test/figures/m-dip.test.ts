import { expect, it } from 'vitest';
import { mDip } from '../../src/index.ts';
import { uniform } from '../support/points.ts';
import { figures } from './support.ts';

figures(mDip, [
  ['sipu/aggregation', {}, { clusters: 7, nmi: '1.000', ari: '1.000' }],
  ['sipu/aggregation', { threshold: 0.375 }, { clusters: 5, nmi: '0.889', ari: '0.809' }],
  ['sipu/birch1', {}, { clusters: 100, nmi: '0.965', ari: '0.940' }],
  ['sipu/s3', {}, { clusters: 15, nmi: '0.798', ari: '0.723' }],
  ['sipu/r15', {}, { clusters: 15, nmi: '0.994', ari: '0.993' }],
  ['sipu/d31', { k: 31 }, { clusters: 31, nmi: '0.960', ari: '0.940' }],
  ['uci/iris', {}, { clusters: 2, nmi: '0.734', ari: '0.568' }],
  ['uci/iris', { nullDimension: 'ambient' }, { clusters: 2, nmi: '0.734', ari: '0.568' }],
]);

it('splits about one uniform square in twenty', async () => {
  let splits = 0;
  for (let seed = 0; seed < 60; seed++)
    splits += Number((await mDip(uniform(1000, 2, seed), { backend: 'cpu' })).clusterCount > 1);
  // The 97th percentile of the binomial count.
  expect(splits).toBeLessThanOrEqual(6);
});

import { expect, it } from 'vitest';
import { accuracy, vat } from '../../src/index.ts';
import { range, sum } from '../../src/math/statistics.ts';
import { diagonalMixture } from '../support/diagonal-mixture.ts';
import { BACKENDS } from '../support/engines.ts';
import { figures } from './support.ts';

figures(
  vat,
  [
    ['uci/iris', { k: 3 }, { length: '43.3727', longest: '1.6401', ari: '0.89' }],
    ['uci/iris', { k: 3, minClusterSize: 1 }, { ari: '0.56' }],
  ],
  { length: ({ height }) => sum(height), longest: ({ height }) => range(height)[1] },
);

it.each(BACKENDS)('parts GM1 by siVAT+ with the plain cut, on %s', async (backend) => {
  const { points, truth } = diagonalMixture(10_000, 100, 6);
  const options = { k: 3, sampleSize: 200, maximinCount: 50, minClusterSize: 1, subsample: 0.01, backend };
  expect(accuracy((await vat(points, options)).labels, truth)).toBe(1);
});

import { expect, it } from 'vitest';
import { accuracy, fensivat } from '../../src/index.ts';
import { diagonalMixture } from '../support/diagonal-mixture.ts';
import { BACKENDS } from '../support/engines.ts';
import { between, figures } from './support.ts';

figures(fensivat, [
  ['fcps/chainlink', { k: 2 }, { ari: '1.00' }],
  ['sipu/s1', { k: 15 }, { ari: between(0.965, 0.995) }],
]);

const { points, truth } = diagonalMixture(2000, 1000, 2);

it.each(BACKENDS)('parts GM2 by the ensemble, and less well by the vote, on %s', async (backend) => {
  const score = async (extension) => {
    const options = { k: 3, sampleSize: 200, maximinCount: 10, extension, backend };
    return accuracy((await fensivat(points, options)).labels, truth);
  };
  expect(await score('ensemble')).toBeGreaterThanOrEqual(0.997);
  const voted = await score('vote');
  expect(voted).toBeGreaterThanOrEqual(0.86);
  expect(voted).toBeLessThanOrEqual(0.93);
});

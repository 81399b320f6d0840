import { expect, it } from 'vitest';
import { adjustedRandIndex, tensorPeaks } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { figures } from './support.ts';

figures(tensorPeaks, [
  ['sipu/jain', { linkFidelity: 0.9925 }, { ari: '0.976', clusters: 4 }],
  ['sipu/jain', {}, { ari: '0.938' }],
  ['sipu/jain', { k: 2 }, { ari: '1.000' }],
  ['sipu/unbalance', { linkFidelity: 0.995 }, { ari: '1.0000' }],
  ['uci/wine', { linkFidelity: 0.727 }, { ari: '0.409', nmi: '0.504' }],
  ['uci/wine', {}, { ari: '0.397' }],
  ['uci/wine', { k: 3 }, { ari: '0.741' }],
  ['uci/vehicle', { aboveMean: true }, { ari: '0.0006', nmi: '0.012' }],
  ['uci/iris', { k: 3 }, { ari: '0.904' }],
  ['fcps/hepta', {}, { ari: '1.000' }],
  ['fcps/target', {}, { ari: '1.000' }],
  ['fcps/chainlink', {}, { ari: '1.000' }],
  ['fcps/lsun', {}, { ari: '0.997' }],
  ['sipu/flame', {}, { ari: '0.013' }],
  ['sipu/spiral', {}, { ari: '0.000' }],
  ['sipu/aggregation', {}, { ari: '0.734' }],
  ['sipu/r15', {}, { ari: '0.264' }],
  ['sipu/flame', { k: 2 }, { ari: '0.967' }],
  ['sipu/spiral', { k: 3 }, { ari: '1.000' }],
  ['sipu/aggregation', { k: 7 }, { ari: '0.988' }],
  ['sipu/r15', { k: 15 }, { ari: '0.986' }],
]);

it.each(BACKENDS)('parts two moons on %s', async (backend) => {
  const random = new Random(0);
  const truth = Array.from({ length: 200 }, (_, row) => row % 2);
  const rows = truth.map((moon, row) => {
    const angle = (Math.PI * (row >> 1)) / 99;
    const place = moon ? [1 - Math.cos(angle), 0.5 - Math.sin(angle)] : [Math.cos(angle), Math.sin(angle)];
    return place.map((value) => value + 0.05 * random.normal());
  });
  for (const options of [{}, { linkFidelity: 0.97 }, { linkFidelity: 0.99 }]) {
    const { labels } = await tensorPeaks(rows, { ...options, backend });
    expect(adjustedRandIndex(labels, truth), JSON.stringify(options)).toBe(1);
  }
});

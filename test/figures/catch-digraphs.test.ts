import { expect, it } from 'vitest';
import { adjustedRandIndex, catchDigraphs, pca } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { medianOver } from './seeds.ts';
import { between, figures } from './support.ts';

/** With `components`, on so many principal components of the z-scored columns. */
async function reduced(rows, { components, ...options }) {
  if (!components) return catchDigraphs(rows, options);
  const { data, dims } = await pca(rows, { dims: components, scale: 'zscore', backend: 'cpu' });
  return catchDigraphs({ data, dims }, options);
}

figures(reduced, [
  ['uci/wine', { components: 4, radii: 'ks', expectedDensity: 0.02 }, { clusters: 3, rand: '0.931' }],
  ['uci/iris', { radii: 'ks', expectedDensity: 4.44 }, { clusters: 3, rand: '0.740' }],
  ['uci/seeds', { components: 4, radii: 'ks', expectedDensity: 14.5 }, { clusters: 1, rand: '0.330' }],
  ['sipu/r15', { radii: 'ks' }, { clusters: 15, rand: '0.998' }],
  ['fcps/tetra', { radii: 'ks' }, { clusters: 4, rand: '1.000' }],
]);

// Each range is that of single runs of an independent program.
figures(medianOver(reduced, 9), [
  ['sipu/r15', {}, { clusters: 15, rand: between(0.997, 0.999) }],
  ['uci/wine', { components: 4 }, { clusters: 3, rand: between(0.71, 0.92) }],
]);
figures(reduced, [['sipu/aggregation', { shape: 'connected' }, { clusters: 5, rand: '0.927' }]]);

it.each(BACKENDS)('chains two moons on %s', async (backend) => {
  const random = new Random(0);
  const truth = Array.from({ length: 500 }, (_, row) => row % 2);
  const rows = truth.map((moon, row) => {
    const angle = (Math.PI * (row >> 1)) / 249;
    const place = moon ? [1 - Math.cos(angle), 0.5 - Math.sin(angle)] : [Math.cos(angle), Math.sin(angle)];
    return place.map((value) => value + 0.05 * random.normal());
  });
  const { labels } = await catchDigraphs(rows, { shape: 'connected', backend });
  expect(adjustedRandIndex(labels, truth)).toBe(1);
});

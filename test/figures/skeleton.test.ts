import { expect, it } from 'vitest';
import { adjustedRandIndex, skeleton } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { BACKENDS } from '../support/engines.ts';
import { medianOver } from './seeds.ts';
import { between, figures } from './support.ts';

// Each range is that of single runs of an independent program.
figures(medianOver(skeleton, 3), [
  ['sipu/aggregation', { k: 7 }, { ari: between(0.98, 1) }],
  ['sipu/jain', { k: 2 }, { ari: '1.000' }],
  ['fcps/chainlink', { k: 2 }, { ari: '1.000' }],
  ['uci/olive-oil', { k: 9, scale: 'zscore' }, { ari: between(0.72, 0.86) }],
]);

/** Two moons and two clumps in a ring, with noise in all further columns. */
function yinyang(dims, seed) {
  const random = new Random(seed);
  const around = (x, y) => [x + 0.1 * random.normal(), y + 0.1 * random.normal()];
  const shapes = [
    [400, (cos, sin, radius) => [Math.abs(radius * cos) - 0.4, radius * sin]],
    [400, (cos, sin, radius) => [-Math.abs(radius * cos), radius * sin - 1]],
    [200, () => around(0.5, -1.5)],
    [200, () => around(-1, 0.5)],
    [2000, (cos, sin) => around(2.5 * cos - 0.25, 2.5 * sin - 0.5)],
  ];
  const truth = shapes.flatMap(([count], shape) => Array(count).fill(shape));
  const rows = truth.map((shape) => {
    const angle = 2 * Math.PI * random.uniform();
    const place = shapes[shape][1](Math.cos(angle), Math.sin(angle), 0.8 + 0.4 * random.uniform());
    return [...place, ...Array.from({ length: dims - 2 }, () => 0.1 * random.normal())];
  });
  return { rows, truth };
}

for (const [dims, options, least] of [
  [10, {}, 0.9995],
  [10, { knots: 57, weight: 'face' }, 0.9995],
  [10, { knots: 57, weight: 'tube' }, 0.9995],
  [10, { knots: 57, weight: 'tube', tubeRadius: 'adaptive' }, 0.9995],
  [100, {}, 0.9995],
]) {
  it.each(BACKENDS)(
    `finds Yinyang in ${dims} columns with ${JSON.stringify(options)} on %s`,
    async (backend) => {
      const { rows, truth } = yinyang(dims, 0);
      const { labels } = await skeleton(rows, { k: 5, linkage: 'single', ...options, backend });
      expect(adjustedRandIndex(labels, truth)).toBeGreaterThan(least);
    },
  );
}

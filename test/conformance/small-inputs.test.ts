// Tiny inputs with one right answer, for every method that is told the number of clusters.

import { describe, expect, it } from 'vitest';
import { methods } from '../../src/catalog.ts';
import { adjustedRandIndex } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { groups, line } from '../support/points.ts';

/** Two need public bounds or tracks. `catchDigraphs` tests its balls against chance, which takes dozens of points. */
const NOT_PLAIN = ['privatePeaks', 'trajClusivat', 'catchDigraphs'];
const plain = methods.filter(
  ({ definition }) => 'k' in definition.options && !NOT_PLAIN.includes(definition.name),
);
const GRIDS = Array.from({ length: 18 }, (_, i) => [(i % 3) + (i < 9 ? 0 : 12), Math.floor((i % 9) / 3)]);

describe.each(plain.map((method) => [method.definition.name, method]))('%s', (_, method) => {
  it('parts two triples', async () => {
    expect(groups((await method(line(0, 1, 2, 10, 11, 12), { k: 2 })).labels)).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
  });

  it('warns when k is above the distinct points', async () => {
    const { labels, warnings } = await method(line(1, 1, 1, 5, 5), { k: 3 });
    expect(groups(labels)).toEqual([
      [0, 1, 2],
      [3, 4],
    ]);
    expect(warnings.join()).toContain('"k" is 3');
  });

  it('parts two grids in any row order', async () => {
    for (let seed = 0; seed < 5; seed++) {
      const rows = new Random(seed).shuffle([...GRIDS]);
      const unscaled = method.definition.options.scale.accepts('none') ? { scale: 'none' } : {};
      const { labels } = await method(rows, { k: 2, ...unscaled });
      expect(
        adjustedRandIndex(
          labels,
          rows.map(([x]) => Number(x > 5)),
        ),
      ).toBe(1);
    }
  });
});
